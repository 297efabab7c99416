/* For the tests of marks. Everything is seeded. */
#pragma once

#include "dirtypaper.h"

/* A landscape from samples/make-host. */
DpImage *make_host (guint width, guint height, guint seed);
DpImage *make_blank (guint width, guint height, guint8 level);
DpKey *make_key (guint seed);
GBytes *make_message (gsize size, guint seed);
/* @survive may be NULL, and @psnr_db 0, for the defaults. */
DpEmbedOptions *make_options (const char *survive, double psnr_db);

DpMark *try_embed (const DpImage *host, const DpKey *key, GBytes *message,
                   const DpEmbedOptions *options, GError **error);
/* It must succeed. */
DpMark *embed (const DpImage *host, const DpKey *key, GBytes *message, const char *survive,
               double psnr_db);

/* Attacks with a seed that the embedder does not use. */
DpReading *read_after (const DpImage *image, const char *chain, const DpKey *key);
/* @message may be NULL for none. */
void assert_reads (const DpImage *image, const char *chain, const DpKey *key, GBytes *message);
