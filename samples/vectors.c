/* Sends a text under interference 10,000 times as strong as the signal, which the receiver never
 * learns, and noise half as strong.
 *
 *     cc vectors.c $(pkg-config --cflags --libs dirtypaper) -lm -o vectors
 *     ./vectors "Writing on dirty paper" */
#include <dirtypaper.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

#define SNR_DB 3.0
#define BLOCK_BYTES 256

static float
gaussian (GRand *rand)
{
    double radius = sqrt (-2 * log (1 - g_rand_double (rand)));
    return (float) (radius * cos (2 * G_PI * g_rand_double (rand)));
}

/* Replaces @text by what the receiver makes of it. */
static gboolean
send_block (const DpCodec *codec, const DpCodecOptions *options, char text[BLOCK_BYTES],
            GError **error)
{
    gsize k = dp_codec_get_k (codec), n = dp_codec_get_n (codec);
    g_autofree guint8 *bits = g_malloc0 (k), *decoded = g_malloc0 (k);
    g_autofree float *interference = g_new (float, n), *samples = g_new (float, n);
    g_autoptr (GRand) rand = g_rand_new_with_seed (1);

    for (gsize i = 0; i < 8 * BLOCK_BYTES; i++)
        bits[i] = text[i / 8] >> i % 8 & 1;
    for (gsize i = 0; i < n; i++)
        interference[i] = 100 * gaussian (rand);
    if (!dp_codec_encode (codec, 0, bits, interference, samples, options, error))
        return FALSE;

    for (gsize i = 0; i < n; i++)
        samples[i] += interference[i] + powf (10, -SNR_DB / 20) * gaussian (rand);

    if (!dp_codec_decode (codec, 0, samples, decoded, NULL, options, error))
        return FALSE;
    memset (text, 0, BLOCK_BYTES);
    for (gsize i = 0; i < 8 * BLOCK_BYTES; i++)
        text[i / 8] = (char) (text[i / 8] | decoded[i] << i % 8);
    return TRUE;
}

int
main (int argc, char **argv)
{
    char text[BLOCK_BYTES] = {0};

    if (argc != 2 || g_strlcpy (text, argv[1], sizeof text) >= sizeof text) {
        fprintf (stderr, "Usage: vectors TEXT (of fewer than %d bytes)\n", BLOCK_BYTES);
        return 2;
    }
    g_autoptr (GError) error = NULL;
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new ("picture-half", &error);
    g_autoptr (DpCodec) codec = spec ? dp_codec_new (spec, 8 * BLOCK_BYTES, &error) : NULL;

    if (!codec || !dp_codec_options_set_snr_db (options, SNR_DB, &error) ||
        !send_block (codec, options, text, &error)) {
        fprintf (stderr, "vectors: %s\n", error->message);
        return 2;
    }
    printf ("%.*s\n", BLOCK_BYTES, text);
    return 0;
}
