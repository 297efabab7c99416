/* The simulator: the public encoder and decoder, with a channel between them. */
#include "code/codec.h"

#include "base/stream.h"

#include <math.h>

/* Beyond this, a float holds too little of the signal beside the interference. */
#define MAX_INTERFERENCE_DB 80

static float *
draw_gaussian (DpStream *stream, gsize n, double variance)
{
    float *values = g_new (float, n);
    float deviation = (float) sqrt (variance);

    dp_stream_gaussian (stream, values, n);
    for (gsize i = 0; i < n; i++)
        values[i] *= deviation;
    return values;
}

/* Returns what the receiver gets, and the @power that the signal had. */
static float *
transmit (const DpCodec *codec, guint64 block, const guint8 *bits, double interference_db,
          const DpCodecOptions *options, DpStream *stream, double *power, GError **error)
{
    gsize n = dp_codec_get_n (codec);
    g_autofree float *signal = g_new (float, n);
    g_autofree float *interference =
        draw_gaussian (stream, n, options->power * pow (10, interference_db / 10));

    if (!dp_codec_encode (codec, block, bits, interference, signal, options, error))
        return NULL;
    *power = 0;
    for (gsize i = 0; i < n; i++)
        *power += (double) signal[i] * signal[i];
    *power /= (double) n;

    float *received = draw_gaussian (stream, n, *power * pow (10, -options->snr_db / 10));
    for (gsize i = 0; i < n; i++)
        received[i] += signal[i] + interference[i];
    return received;
}

DpTrial *
dp_trial_new (const DpCodec *codec, const float *samples, const DpCodecOptions *resolved,
              const guint8 *sent)
{
    g_autofree guint8 *decoded = g_malloc (dp_codec_get_k (codec));
    DpTrial trial = dp_codec_run_decoder (codec, samples, resolved, decoded);

    for (gsize i = 0; i < dp_codec_get_k (codec); i++)
        trial.bit_errors += sent[i] != decoded[i];
    return g_memdup2 (&trial, sizeof trial);
}

DpTrial *
dp_codec_simulate (const DpCodec *codec, guint64 block, double interference_db,
                   const DpCodecOptions *options, GError **error)
{
    const DpCodeInfo *info = dp_code_info (codec->code);
    DpCodecOptions resolved = dp_codec_resolve (codec, options);
    DpStream stream;
    double power;

    if (!dp_codec_check_kind (codec, FALSE, error))
        return NULL;
    if (!(interference_db <= MAX_INTERFERENCE_DB)) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "the interference must be at most %d dB above the signal, not %g",
                     MAX_INTERFERENCE_DB, interference_db);
        return NULL;
    }
    dp_stream_init_public (&stream, resolved.seed, "trial", block);
    g_autofree guint8 *sent = dp_stream_bits (&stream, info->k);
    g_autofree float *received =
        transmit (codec, block, sent, interference_db, &resolved, &stream, &power, error);
    g_autofree float *folded =
        received ? dp_codec_fold (codec, block, received, &resolved, error) : NULL;
    if (!folded)
        return NULL;
    DpTrial *trial = dp_trial_new (codec, folded, &resolved, sent);
    trial->second_moment = power / resolved.power * info->mse / (info->cell_side * info->cell_side);
    return trial;
}

void
dp_trial_free (DpTrial *trial)
{
    g_free (trial);
}

gsize
dp_trial_get_bit_errors (const DpTrial *trial)
{
    return trial->bit_errors;
}

gboolean
dp_trial_get_settled (const DpTrial *trial)
{
    return trial->settled;
}

guint
dp_trial_get_iterations (const DpTrial *trial)
{
    return trial->iterations;
}

double
dp_trial_get_second_moment (const DpTrial *trial)
{
    return trial->second_moment;
}

double
dp_trial_get_decode_seconds (const DpTrial *trial)
{
    return trial->decode_seconds;
}
