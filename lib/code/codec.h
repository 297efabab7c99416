/* The public codec puts dither and Costa's scaling around a DpCode. */
#pragma once

#include "base/stream.h"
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
    double flip_rate; /* NAN for the code's threshold */
    guint64 seed;
    guint max_iterations, n_threads;
    gboolean tagged;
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

/* Returns @options, or the defaults, with the SNR and the flip rate filled in. */
DpCodecOptions dp_codec_resolve (const DpCodec *codec, const DpCodecOptions *options);

/* Both ends fold their real samples: they go to the code's units, scale by Costa's alpha, add the
 * dither, and drop whole periods while there is still the precision to do so. */
float *dp_codec_fold (const DpCodec *codec, guint64 block, const float *samples,
                      const DpCodecOptions *options, GError **error);

/* Decodes samples that are dithered and in the code's units, and reports how the decoder did. With
 * a @check, the list decoder follows if need be, and only bits that pass count as settled. */
DpTrial dp_codec_run_decoder (const DpCodec *codec, const float *samples,
                              const DpCodecOptions *resolved, const DpListCheck *check,
                              guint8 *bits);
/* Does the same for a simulated block, and counts the bits that differ from those @sent. */
DpTrial *dp_trial_new (const DpCodec *codec, const float *samples, const DpCodecOptions *resolved,
                       const guint8 *sent);
/* Returns the k random bits of a simulated block, with their tag if the options ask for one. */
guint8 *dp_trial_draw_bits (const DpCodec *codec, const DpCodecOptions *resolved, DpStream *stream);
