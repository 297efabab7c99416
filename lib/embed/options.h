#pragma once

#include "dirtypaper.h"

/* Unless a strength is asked for, no mark is stronger than this. */
#define DP_LEAST_AUTOMATIC_PSNR_DB 40.0

struct DpEmbedOptions {
    char *survive;      /* NULL for the toughest preset that passes */
    double psnr_db;     /* 0 for the faintest mark that passes */
    const char *scheme; /* a static string */
    DpFormat format;
    int quality;
    gboolean strip, luma_only;
    guint n_threads;
    DpProgressFunc progress;
    gpointer progress_data;
};

/* Returns @options, or the defaults if that is NULL. */
const DpEmbedOptions *dp_embed_options_or_defaults (const DpEmbedOptions *options);
/* Returns the least PSNR that the options allow. */
double dp_embed_options_least_psnr_db (const DpEmbedOptions *options);
