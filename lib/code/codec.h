/* The public face of a code: dither and Costa's scaling around a DpCode. */
#pragma once

#include "code/catalogue.h"

struct DpCodeSpec {
    DpCatalogueEntry entry;
    gpointer own_design; /* what the entry points to, if it is not a built-in design */
};

struct DpCodec {
    DpCode *code;
    gsize host_length; /* the code's n, or more for time sharing */
};

struct DpCodecOptions {
    double power;
    double snr_db;    /* NAN for the code's threshold */
    double flip_rate; /* the same */
    guint64 seed;
    guint max_iterations, n_threads;
};

struct DpTrial {
    gsize bit_errors;
    gboolean settled;
    guint iterations;
    double second_moment, weight, decode_seconds;
};

/* These set DP_ERROR_INVALID unless the code is of that kind, or each of the @bits is 0 or 1. */
gboolean dp_codec_check_kind (const DpCodec *codec, gboolean binary, GError **error);
gboolean dp_codec_check_bits (const guint8 *bits, gsize n, GError **error);

/* @options, or the defaults, with an SNR filled in. */
DpCodecOptions dp_codec_resolve (const DpCodec *codec, const DpCodecOptions *options);

/* dp_codec_decode, which also counts. Neither @settled nor @iterations is NULL. */
gboolean dp_codec_decode_counting (const DpCodec *codec, guint64 block, const float *received,
                                   guint8 *bits, gboolean *settled, guint *iterations,
                                   const DpCodecOptions *options, GError **error);
