/* The public codec for binary codes: dither, time sharing, and the simulator's channel. */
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

/* Returns where the code's sample @i lies in the host. */
static gsize
place (const DpCodec *codec, gsize i)
{
    return (guint64) i * dp_codec_get_n (codec) / dp_code_info (codec->code)->n;
}

/* Returns the host bits that the code uses, with the dither added. */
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

gboolean
dp_codec_decode_binary (const DpCodec *codec, guint64 block, const guint8 *received, guint8 *bits,
                        gboolean *settled, const DpCodecOptions *options, GError **error)
{
    DpCodecOptions resolved = dp_codec_resolve (codec, options);
    g_autofree float *samples = gather (codec, block, received, options, error);

    if (!samples)
        return FALSE;
    DpTrial trial = dp_codec_run_decoder (codec, samples, &resolved, NULL, bits);
    if (settled)
        *settled = trial.settled;
    return TRUE;
}

DpTrial *
dp_codec_simulate_binary (const DpCodec *codec, guint64 block, const DpCodecOptions *options,
                          GError **error)
{
    gsize n = dp_codec_get_n (codec), n_changed = 0;

    if (!dp_codec_check_kind (codec, TRUE, error) ||
        !dp_memory_check (2 * (guint64) n, "run so long a block", error))
        return NULL;

    DpCodecOptions resolved = dp_codec_resolve (codec, options);
    DpStream stream;

    dp_stream_init_public (&stream, resolved.seed, "trial", block);
    g_autofree guint8 *sent = dp_trial_draw_bits (codec, &resolved, &stream);
    g_autofree guint8 *host = dp_stream_bits (&stream, n), *received = g_malloc (n);
    if (!dp_codec_encode_binary (codec, block, sent, host, received, options, error))
        return NULL;
    for (gsize i = 0; i < n; i++) {
        n_changed += received[i] != host[i];
        received[i] ^= dp_stream_uniform (&stream) < resolved.flip_rate;
    }
    g_autofree float *samples = gather (codec, block, received, options, NULL);
    DpTrial *trial = dp_trial_new (codec, samples, &resolved, sent);
    trial->weight = (double) n_changed / (double) n;
    return trial;
}

double
dp_trial_get_weight (const DpTrial *trial)
{
    return trial->weight;
}
