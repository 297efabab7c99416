/* The simulator: the public encoder and decoder, with a channel between them. */
#include "code/codec.h"

#include "base/stream.h"

#include <math.h>
#include <sodium.h>

/* Beyond this, a float holds too little of the signal beside the interference. */
#define MAX_INTERFERENCE_DB 80
/* The tag is as long as a mark's. */
#define TAG_BITS 56

G_STATIC_ASSERT (TAG_BITS < DP_CODEC_MIN_BITS);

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

/* Hashes all but the first TAG_BITS of the @k @bits. */
static void
make_tag (const guint8 *bits, gsize k, guint8 tag[TAG_BITS])
{
    guint8 hash[crypto_generichash_BYTES];

    crypto_generichash (hash, sizeof hash, bits + TAG_BITS, k - TAG_BITS, NULL, 0);
    for (guint i = 0; i < TAG_BITS; i++)
        tag[i] = hash[i / 8] >> i % 8 & 1;
}

static gboolean
has_its_tag (const guint8 *bits, gpointer k)
{
    guint8 tag[TAG_BITS];

    make_tag (bits, *(const gsize *) k, tag);
    return memcmp (tag, bits, TAG_BITS) == 0;
}

guint8 *
dp_trial_draw_bits (const DpCodec *codec, const DpCodecOptions *resolved, DpStream *stream)
{
    guint8 *bits = dp_stream_bits (stream, dp_codec_get_k (codec));

    if (resolved->tagged)
        make_tag (bits, dp_codec_get_k (codec), bits);
    return bits;
}

DpTrial *
dp_trial_new (const DpCodec *codec, const float *samples, const DpCodecOptions *resolved,
              const guint8 *sent)
{
    gsize k = dp_codec_get_k (codec);
    g_autofree guint8 *decoded = g_malloc (k);
    DpListCheck check = {has_its_tag, &k};
    DpTrial trial =
        dp_codec_run_decoder (codec, samples, resolved, resolved->tagged ? &check : NULL, decoded);

    for (gsize i = 0; i < k; i++)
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
    g_autofree guint8 *sent = dp_trial_draw_bits (codec, &resolved, &stream);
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
