/* The body: an envelope cut into equal blocks, which share one code. */
#pragma once

#include "code/binary/family.h"
#include "mark/bits/header.h"

#define DP_BITS_LEAST_ENVELOPE 16

typedef struct {
    DpBitsHeader header;
    const DpBinaryDesign *design;
    gsize size;     /* of the envelope, in bytes */
    gsize n_blocks; /* each of k bits in n sites */
    gsize k, n;
} DpBitsBody;

/* FALSE if this version has no such code or size. */
gboolean dp_bits_body_init (DpBitsBody *body, const DpBitsHeader *header);
/* With the header's. */
gsize dp_bits_body_count_sites (const DpBitsBody *body);
gboolean dp_bits_body_fits (const DpBitsBody *body, gsize n_host_bits);
/* The flip rate at which about 1% of such bodies are lost. */
double dp_bits_body_threshold (const DpBitsBody *body);

/* @envelope has a byte for each bit. */
void dp_bits_body_write (const DpBitsBody *body, const DpBitSites *sites, const guint8 *envelope,
                         guint8 *host, guint n_threads);
/* The best guess at the envelope, and the @flip_rate that the host has seen if that is right. NULL
 * if it is plain that there is none. */
guint8 *dp_bits_body_read (const DpBitsBody *body, const DpBitSites *sites, const guint8 *host,
                           guint n_threads, double *flip_rate);
