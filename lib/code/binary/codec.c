/* The public face of a binary code: dither and time sharing, and the simulator's channel. */
#include "code/binary/binary.h"

#include "base/memory.h"
#include "base/stream.h"
#include "code/codec.h"

#include <math.h>

#define MAX_HOST_BITS ((gsize) G_MAXINT32)

static const DpBinaryDesign *
design_of (const DpCodeSpec *spec)
{
    return spec->entry.build == dp_binary_build ? spec->entry.design : NULL;
}

gboolean
dp_code_spec_is_binary (const DpCodeSpec *spec)
{
    return design_of (spec) != NULL;
}

double
dp_code_spec_get_weight (const DpCodeSpec *spec)
{
    return design_of (spec) ? design_of (spec)->weight : NAN;
}

double
dp_code_spec_get_flip_rate (const DpCodeSpec *spec)
{
    return design_of (spec) ? design_of (spec)->flip_rate : NAN;
}

gboolean
dp_codec_check_kind (const DpCodec *codec, gboolean binary, GError **error)
{
    if ((dp_binary_code_design (codec->code) != NULL) == binary)
        return TRUE;
    g_set_error_literal (error, DP_ERROR, DP_ERROR_INVALID,
                         binary ? "this code works on real samples, not on bits; take a binary one"
                                : "this code is binary; use the functions that end in _binary");
    return FALSE;
}

gboolean
dp_codec_set_host_length (DpCodec *codec, gsize n, GError **error)
{
    gsize least = dp_code_info (codec->code)->n;

    if (!dp_codec_check_kind (codec, TRUE, error))
        return FALSE;
    if (n < least || n > MAX_HOST_BITS) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "this block takes a host of %zu to %zu bits, not %zu", least, MAX_HOST_BITS,
                     n);
        return FALSE;
    }
    codec->host_length = n;
    return TRUE;
}

gboolean
dp_codec_options_set_flip_rate (DpCodecOptions *options, double flip_rate, GError **error)
{
    if (!(flip_rate >= 0 && flip_rate <= 0.5)) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "the flip rate must be from 0 to 0.5, not %g", flip_rate);
        return FALSE;
    }
    options->flip_rate = flip_rate;
    return TRUE;
}

static double
resolve_flip_rate (const DpCodec *codec, const DpCodecOptions *options)
{
    return options && !isnan (options->flip_rate) ? options->flip_rate
                                                  : dp_binary_code_design (codec->code)->flip_rate;
}

/* Where the code's sample @i lies in the host. */
static gsize
place (const DpCodec *codec, gsize i)
{
    return (guint64) i * dp_codec_get_n (codec) / dp_code_info (codec->code)->n;
}

/* The host bits that the code uses, plus the dither. */
static float *
gather (const DpCodec *codec, guint64 block, const guint8 *host, const DpCodecOptions *options,
        GError **error)
{
    if (!dp_codec_check_kind (codec, TRUE, error) ||
        !dp_codec_check_bits (host, dp_codec_get_n (codec), error))
        return NULL;

    gsize n = dp_code_info (codec->code)->n;
    float *samples = g_new0 (float, n);
    DpStream dither;

    dp_stream_init_public (&dither, options ? options->seed : 0, "codec dither", block);
    for (gsize i = 0; i < n; i++)
        samples[i] = (float) (host[place (codec, i)] ^ (dp_stream_word (&dither) & 1));
    return samples;
}

gboolean
dp_codec_encode_binary (const DpCodec *codec, guint64 block, const guint8 *bits, const guint8 *host,
                        guint8 *marked, const DpCodecOptions *options, GError **error)
{
    const DpCodeInfo *info = dp_code_info (codec->code);
    g_autofree float *target = gather (codec, block, host, options, error);

    if (!target || !dp_codec_check_bits (bits, info->k, error))
        return FALSE;
    g_autofree float *point = g_new (float, info->n);
    dp_code_quantize (codec->code, bits, target, NULL, point);
    memmove (marked, host, dp_codec_get_n (codec));
    for (gsize i = 0; i < info->n; i++)
        marked[place (codec, i)] ^= point[i] != target[i];
    return TRUE;
}

static gboolean
decode (const DpCodec *codec, guint64 block, const guint8 *received, guint8 *bits, DpTrial *outcome,
        const DpCodecOptions *options, GError **error)
{
    g_autofree float *samples = gather (codec, block, received, options, error);

    if (!samples)
        return FALSE;
    DpDecodeSettings settings = {
        .noise_variance = (float) resolve_flip_rate (codec, options),
        .max_iterations = options ? options->max_iterations : 0,
        .n_threads = options ? options->n_threads : 0,
    };
    outcome->settled = dp_code_decode (codec->code, samples, &settings, bits, &outcome->iterations);
    return TRUE;
}

gboolean
dp_codec_decode_binary (const DpCodec *codec, guint64 block, const guint8 *received, guint8 *bits,
                        gboolean *settled, const DpCodecOptions *options, GError **error)
{
    DpTrial outcome;

    if (!decode (codec, block, received, bits, &outcome, options, error))
        return FALSE;
    if (settled)
        *settled = outcome.settled;
    return TRUE;
}

DpTrial *
dp_codec_simulate_binary (const DpCodec *codec, guint64 block, const DpCodecOptions *options,
                          GError **error)
{
    gsize k = dp_codec_get_k (codec), n = dp_codec_get_n (codec), n_changed = 0;

    if (!dp_codec_check_kind (codec, TRUE, error) ||
        !dp_memory_check (2 * (guint64) n, "run so long a block", error))
        return NULL;

    g_autofree guint8 *sent = g_malloc (k), *decoded = g_malloc (k);
    g_autofree guint8 *host = g_malloc (n), *received = g_malloc (n);
    double flip_rate = resolve_flip_rate (codec, options);
    DpTrial trial = {.second_moment = NAN};
    DpStream stream;

    dp_stream_init_public (&stream, options ? options->seed : 0, "trial", block);
    for (gsize i = 0; i < k; i++)
        sent[i] = dp_stream_word (&stream) & 1;
    for (gsize i = 0; i < n; i++)
        host[i] = dp_stream_word (&stream) & 1;
    if (!dp_codec_encode_binary (codec, block, sent, host, received, options, error))
        return NULL;
    for (gsize i = 0; i < n; i++) {
        n_changed += received[i] != host[i];
        received[i] ^= dp_stream_uniform (&stream) < flip_rate;
    }
    trial.weight = (double) n_changed / (double) n;

    gint64 start = g_get_monotonic_time ();
    if (!decode (codec, block, received, decoded, &trial, options, error))
        return NULL;
    trial.decode_seconds = (double) (g_get_monotonic_time () - start) / G_USEC_PER_SEC;
    for (gsize i = 0; i < k; i++)
        trial.bit_errors += sent[i] != decoded[i];
    return g_memdup2 (&trial, sizeof trial);
}

double
dp_trial_get_weight (const DpTrial *trial)
{
    return trial->weight;
}
