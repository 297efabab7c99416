/* The public face of a code: dither and Costa's scaling around a DpCode. */
#pragma once

#include "code/catalogue.h"

struct DpCodeSpec {
    DpCatalogueEntry entry;
    gpointer own_design; /* what the entry points to, if it is not a built-in design */
};

struct DpCodec {
    DpCode *code;
};

struct DpCodecOptions {
    double power;
    double snr_db; /* NAN for the code's threshold */
    guint64 seed;
    guint max_iterations, n_threads;
};

/* @options, or the defaults, with an SNR filled in. */
DpCodecOptions dp_codec_resolve (const DpCodec *codec, const DpCodecOptions *options);

/* dp_codec_decode, which also counts. Neither @settled nor @iterations is NULL. */
gboolean dp_codec_infer (const DpCodec *codec, guint64 block, const float *received, guint8 *bits,
                         gboolean *settled, guint *iterations, const DpCodecOptions *options,
                         GError **error);
