/* The multilevel code, on blocks a tenth as long as its usual one. */
#include "code/codec.h"

#define BITS 40000

static DpCodec *
open_codec (gsize k)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new ("best-two", NULL);

    return dp_codec_new (spec, k, NULL);
}

/* Capacity is at 11.76 dB, and the papers' best code needs 12.70. */
static void
test_cliff (void)
{
    g_autoptr (DpCodec) codec = open_codec (BITS);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    g_assert_cmpuint (dp_codec_get_k (codec), ==, BITS);
    g_assert_cmpuint (dp_codec_get_n (codec), ==, BITS / 2);
    for (guint block = 0; block < 4; block++) {
        gboolean is_above = block > 0;

        dp_codec_options_set_snr_db (options, is_above ? 12.45 : 11.74, NULL);
        g_autoptr (DpTrial) trial = dp_codec_simulate (codec, block, 20, options, NULL);
        g_assert_cmpint (dp_trial_get_settled (trial), ==, is_above);
        g_assert_cmpint (dp_trial_get_bit_errors (trial) == 0, ==, is_above);
        g_assert_cmpfloat_with_epsilon (-10 * log10 (12 * dp_trial_get_second_moment (trial)), 1.40,
                                        0.04);
    }
}

/* An error of a whole integer gets past both coded levels, so the outer code must mend it. */
static void
test_wrong_integers (void)
{
    g_autoptr (DpCodec) codec = open_codec (BITS);
    g_autofree float *target = g_new (float, BITS / 2), *point = g_new (float, BITS / 2);
    g_autofree guint8 *decoded = g_malloc (BITS);
    DpDecodeSettings settings = {.noise_variance = 0.01F};
    DpStream stream;

    dp_stream_init_public (&stream, 1, "wrong integers", 0);
    g_autofree guint8 *sent = dp_stream_bits (&stream, BITS);
    for (gsize i = 0; i < BITS / 2; i++)
        target[i] = 200 * dp_stream_uniform (&stream) - 100;
    dp_code_quantize (codec->code, sent, target, NULL, point);
    point[0] += 1;
    point[7777] -= 1;
    g_assert_true (dp_code_decode (codec->code, point, &settings, decoded, NULL));
    g_assert_cmpmem (decoded, BITS, sent, BITS);

    for (gsize i = 100; i < 1000; i += 100)
        point[i] += 1;
    g_assert_false (dp_code_decode (codec->code, point, &settings, decoded, NULL));
}

static void
test_shortest_block (void)
{
    g_autoptr (DpCodec) codec = open_codec (DP_CODEC_MIN_BITS);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    g_assert_cmpuint (dp_codec_get_k (codec), ==, 2000);
    dp_codec_options_set_snr_db (options, 60, NULL);
    g_autoptr (DpTrial) trial = dp_codec_simulate (codec, 0, 20, options, NULL);
    g_assert_cmpuint (dp_trial_get_bit_errors (trial), ==, 0);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/multilevel/cliff", test_cliff);
    g_test_add_func ("/multilevel/wrong-integers", test_wrong_integers);
    g_test_add_func ("/multilevel/shortest-block", test_shortest_block);
    return g_test_run ();
}
