#include "code/codec.h"

#include "base/memory.h"
#include "base/range.h"
#include "base/stream.h"

#include <math.h>

#define MIN_SNR_DB (-30)
#define MAX_SNR_DB 60
#define MIN_POWER 1e-30
#define MAX_POWER 1e30
/* A generous bound on what any code needs to run one block. */
#define BYTES_PER_SAMPLE 128

static const DpCodecOptions defaults = {.power = 1, .snr_db = NAN, .flip_rate = NAN};

static gsize
greatest_common_divisor (gsize a, gsize b)
{
    return b ? greatest_common_divisor (b, a % b) : a;
}

DpCodec *
dp_codec_new (const DpCodeSpec *spec, gsize k, GError **error)
{
    const DpCatalogueEntry *entry = &spec->entry;
    gsize n_units = greatest_common_divisor (entry->k, entry->n);
    gsize unit_k = entry->k / n_units, unit_n = entry->n / n_units;

    if (k && (k < DP_CODEC_MIN_BITS || k > DP_CODEC_MAX_BITS)) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "a block has %d to %d bits, not %" G_GSIZE_FORMAT, DP_CODEC_MIN_BITS,
                     DP_CODEC_MAX_BITS, k);
        return NULL;
    }
    if (k)
        n_units = (k + unit_k - 1) / unit_k;
    if (!dp_memory_check ((guint64) n_units * unit_n * BYTES_PER_SAMPLE, "run so long a block",
                          error))
        return NULL;

    DpCode *code = entry->build (entry, n_units * unit_k, n_units * unit_n);
    if (!code) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "%s has no block of %" G_GSIZE_FORMAT
                     " bits; its usual one has %" G_GSIZE_FORMAT,
                     entry->name, k, entry->k);
        return NULL;
    }
    DpCodec *codec = g_new (DpCodec, 1);
    *codec = (DpCodec){code, dp_code_info (code)->n};
    return codec;
}

void
dp_codec_free (DpCodec *codec)
{
    if (codec)
        dp_code_free (codec->code);
    g_free (codec);
}

gsize
dp_codec_get_k (const DpCodec *codec)
{
    return dp_code_info (codec->code)->k;
}

gsize
dp_codec_get_n (const DpCodec *codec)
{
    return codec->host_length;
}

double
dp_codec_get_threshold_snr_db (const DpCodec *codec)
{
    return dp_code_info (codec->code)->threshold_snr_db;
}

DpCodecOptions *
dp_codec_options_new (void)
{
    return g_memdup2 (&defaults, sizeof defaults);
}

void
dp_codec_options_free (DpCodecOptions *options)
{
    g_free (options);
}

static gboolean
set_within (double *option, const char *what, double value, double min, double max, GError **error)
{
    if (!dp_check_range (what, value, min, max, error))
        return FALSE;
    *option = value;
    return TRUE;
}

gboolean
dp_codec_options_set_power (DpCodecOptions *options, double power, GError **error)
{
    return set_within (&options->power, "the power", power, MIN_POWER, MAX_POWER, error);
}

gboolean
dp_codec_options_set_snr_db (DpCodecOptions *options, double snr_db, GError **error)
{
    return set_within (&options->snr_db, "the SNR in dB", snr_db, MIN_SNR_DB, MAX_SNR_DB, error);
}

gboolean
dp_codec_options_set_flip_rate (DpCodecOptions *options, double flip_rate, GError **error)
{
    return set_within (&options->flip_rate, "the flip rate", flip_rate, 0, 0.5, error);
}

void
dp_codec_options_set_seed (DpCodecOptions *options, guint64 seed)
{
    options->seed = seed;
}

void
dp_codec_options_set_max_iterations (DpCodecOptions *options, guint max_iterations)
{
    options->max_iterations = max_iterations;
}

void
dp_codec_options_set_threads (DpCodecOptions *options, guint n_threads)
{
    options->n_threads = n_threads;
}

void
dp_codec_options_set_tagged (DpCodecOptions *options, gboolean tagged)
{
    options->tagged = tagged;
}

DpCodecOptions
dp_codec_resolve (const DpCodec *codec, const DpCodecOptions *options)
{
    DpCodecOptions resolved = options ? *options : defaults;

    if (isnan (resolved.flip_rate))
        resolved.flip_rate = dp_code_info (codec->code)->threshold_flip_rate;
    if (isnan (resolved.snr_db))
        resolved.snr_db = dp_codec_get_threshold_snr_db (codec);
    return resolved;
}

float *
dp_codec_fold (const DpCodec *codec, guint64 block, const float *samples,
               const DpCodecOptions *options, GError **error)
{
    if (!dp_codec_check_kind (codec, FALSE, error))
        return NULL;

    const DpCodeInfo *info = dp_code_info (codec->code);
    double snr = pow (10, options->snr_db / 10);
    double to_periods = snr / (1 + snr) * sqrt (info->mse / options->power) / info->period;
    g_autofree float *folded = g_new (float, info->n);
    DpStream dither;

    dp_stream_init_public (&dither, options->seed, "codec dither", block);
    for (gsize i = 0; i < info->n; i++) {
        if (!isfinite (samples[i])) {
            g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                         "sample %" G_GSIZE_FORMAT " is not a finite number", i);
            return NULL;
        }
        double periods = samples[i] * to_periods + dp_stream_uniform (&dither);
        folded[i] = (float) (periods - floor (periods)) * info->period;
    }
    return g_steal_pointer (&folded);
}

gboolean
dp_codec_check_kind (const DpCodec *codec, gboolean binary, GError **error)
{
    if (dp_code_info (codec->code)->is_binary == binary)
        return TRUE;
    g_set_error_literal (error, DP_ERROR, DP_ERROR_INVALID,
                         binary ? "this code works on real samples, not on bits; take a binary one"
                                : "this code is binary; use the functions that end in _binary");
    return FALSE;
}

gboolean
dp_codec_check_bits (const guint8 *bits, gsize n, GError **error)
{
    for (gsize i = 0; i < n; i++) {
        if (bits[i] > 1) {
            g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                         "bit %" G_GSIZE_FORMAT " is %u; give each bit a byte, 0 or 1", i, bits[i]);
            return FALSE;
        }
    }
    return TRUE;
}

gboolean
dp_codec_encode (const DpCodec *codec, guint64 block, const guint8 *bits, const float *interference,
                 float *signal, const DpCodecOptions *options, GError **error)
{
    const DpCodeInfo *info = dp_code_info (codec->code);
    DpCodecOptions resolved = dp_codec_resolve (codec, options);
    float scale = (float) sqrt (resolved.power / info->mse);

    if (!dp_codec_check_bits (bits, info->k, error))
        return FALSE;
    g_autofree float *target = dp_codec_fold (codec, block, interference, &resolved, error);
    if (!target)
        return FALSE;
    dp_code_quantize (codec->code, bits, target, NULL, signal);
    for (gsize i = 0; i < info->n; i++)
        signal[i] = (signal[i] - target[i]) * scale;
    return TRUE;
}

DpTrial
dp_codec_run_decoder (const DpCodec *codec, const float *samples, const DpCodecOptions *resolved,
                      const DpListCheck *check, guint8 *bits)
{
    const DpCodeInfo *info = dp_code_info (codec->code);
    double variance =
        info->is_binary ? resolved->flip_rate : info->mse / (1 + pow (10, resolved->snr_db / 10));
    DpDecodeSettings settings = {(float) variance, NULL, resolved->max_iterations,
                                 resolved->n_threads};
    DpTrial trial = {.second_moment = NAN, .weight = NAN};
    gint64 start = g_get_monotonic_time ();

    trial.settled = dp_code_decode (codec->code, samples, &settings, bits, &trial.iterations);
    if (check)
        trial.settled = check->passes (bits, check->data) ||
                        dp_code_decode_list (codec->code, samples, &settings, check, bits);
    trial.decode_seconds = (double) (g_get_monotonic_time () - start) / G_USEC_PER_SEC;
    return trial;
}

gboolean
dp_codec_decode (const DpCodec *codec, guint64 block, const float *received, guint8 *bits,
                 gboolean *settled, const DpCodecOptions *options, GError **error)
{
    DpCodecOptions resolved = dp_codec_resolve (codec, options);
    g_autofree float *folded = dp_codec_fold (codec, block, received, &resolved, error);

    if (!folded)
        return FALSE;
    DpTrial trial = dp_codec_run_decoder (codec, folded, &resolved, NULL, bits);
    if (settled)
        *settled = trial.settled;
    return TRUE;
}
