/* The codes on plain vectors, through the public API alone. */
#include "dirtypaper.h"

#include <math.h>
#include <string.h>

/* One block on its way. */
typedef struct {
    DpCodec *codec;
    DpCodecOptions *options;
    gsize k, n;
    guint8 *sent, *decoded;
    float *interference, *samples;
    GRand *rand;
} Link;

static double
gaussian (GRand *rand)
{
    double radius = sqrt (-2 * log (1 - g_rand_double (rand)));
    return radius * cos (2 * G_PI * g_rand_double (rand));
}

static Link
link_open (const char *name, gsize k)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new (name, &error);
    g_assert_no_error (error);
    Link link = {dp_codec_new (spec, k, &error), dp_codec_options_new (),
                 .rand = g_rand_new_with_seed (1)};
    g_assert_no_error (error);

    link.k = dp_codec_get_k (link.codec);
    link.n = dp_codec_get_n (link.codec);
    link.sent = g_malloc (link.k);
    link.decoded = g_malloc (link.k);
    link.interference = g_new (float, link.n);
    link.samples = g_new (float, link.n);
    for (gsize i = 0; i < link.k; i++)
        link.sent[i] = g_rand_boolean (link.rand);
    for (gsize i = 0; i < link.n; i++)
        link.interference[i] = (float) (100 * gaussian (link.rand));
    return link;
}

static void
link_close (Link *link)
{
    dp_codec_free (link->codec);
    dp_codec_options_free (link->options);
    g_free (link->sent);
    g_free (link->decoded);
    g_free (link->interference);
    g_free (link->samples);
    g_rand_free (link->rand);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Link, link_close)

/* Leaves what the receiver gets in the samples, and returns the signal's power. */
static double
transmit (Link *link, guint64 block, double noise_variance)
{
    double power = 0;

    g_assert_true (dp_codec_encode (link->codec, block, link->sent, link->interference,
                                    link->samples, link->options, NULL));
    for (gsize i = 0; i < link->n; i++) {
        power += link->samples[i] * link->samples[i];
        link->samples[i] +=
            link->interference[i] + (float) (sqrt (noise_variance) * gaussian (link->rand));
    }
    return power / (double) link->n;
}

/* Returns the share of wrong bits. */
static double
receive (Link *link, guint64 block, gboolean *settled)
{
    gsize n_wrong = 0;

    g_assert_true (dp_codec_decode (link->codec, block, link->samples, link->decoded, settled,
                                    link->options, NULL));
    for (gsize i = 0; i < link->k; i++)
        n_wrong += link->sent[i] != link->decoded[i];
    return (double) n_wrong / (double) link->k;
}

static void
assert_refused (gboolean done, GError **error, const char *cause)
{
    g_assert_false (done);
    g_assert_error (*error, DP_ERROR, DP_ERROR_INVALID);
    if (!strstr ((*error)->message, cause))
        g_error ("\"%s\" does not mention \"%s\"", (*error)->message, cause);
    g_clear_error (error);
}

/* Every code builds at the least length and at an awkward one, and keeps its rate and power. */
static void
test_catalogue (void)
{
    g_autoptr (GHashTable) names = g_hash_table_new (g_str_hash, g_str_equal);

    for (guint i = 0; dp_code_spec_list (i); i++) {
        const char *name = dp_code_spec_list (i);
        g_autoptr (DpCodeSpec) spec = dp_code_spec_new (name, NULL);
        double rate = (double) dp_code_spec_get_k (spec) / (double) dp_code_spec_get_n (spec);

        g_test_message ("%s", name);
        g_assert_true (g_hash_table_add (names, (gpointer) name));
        g_assert_cmpstr (dp_code_spec_get_name (spec), ==, name);
        g_assert_cmpuint (strlen (dp_code_spec_get_description (spec)), >, 0);
        if (dp_code_spec_is_binary (spec))
            continue;
        g_assert_false (dp_code_spec_get_published_snr_db (spec) <
                        10 * log10 (exp2 (2 * rate) - 1));

        gboolean is_long = g_str_has_prefix (name, "picture-long");
        gsize least_k = is_long ? 8192 : DP_CODEC_MIN_BITS, awkward_k = is_long ? 12007 : 4003;
        g_auto (Link) least = link_open (name, least_k);
        g_assert_cmpuint (least.k, >=, least_k);
        dp_codec_options_set_max_iterations (least.options, 3);
        transmit (&least, 0, 0);
        receive (&least, 0, NULL);

        g_auto (Link) link = link_open (name, awkward_k);
        double snr_db = dp_codec_get_threshold_snr_db (link.codec) + 5;
        g_assert_cmpuint (link.k, >=, awkward_k);
        g_assert_cmpfloat_with_epsilon ((double) link.k / (double) link.n / rate, 1, 0.02);
        g_assert_true (dp_codec_options_set_snr_db (link.options, snr_db, NULL));
        g_assert_cmpfloat_with_epsilon (transmit (&link, 0, pow (10, -snr_db / 10)), 1, 0.1);
        g_assert_cmpfloat (receive (&link, 0, NULL), <, 0.005);
    }
    g_assert_true (g_hash_table_contains (names, "tcq256-ira"));
}

static void
test_power (void)
{
    static const double powers[] = {0.01, 1, 400};

    for (gsize i = 0; i < G_N_ELEMENTS (powers); i++) {
        g_auto (Link) link = link_open ("picture-half", 4096);
        gboolean settled = FALSE;

        g_assert_true (dp_codec_options_set_power (link.options, powers[i], NULL));
        g_assert_true (dp_codec_options_set_snr_db (link.options, 3, NULL));
        g_assert_cmpfloat_with_epsilon (transmit (&link, 0, powers[i] / 2) / powers[i], 1, 0.02);
        g_assert_cmpfloat (receive (&link, 0, &settled), ==, 0);
        g_assert_true (settled);
    }
}

/* With no options, in place, and with far less noise than the code is made for. */
static void
test_defaults (void)
{
    g_auto (Link) link = link_open ("picture-quarter", 0);

    g_assert_cmpuint (link.k, ==, 4096);
    g_assert_cmpuint (link.n, ==, 16384);
    memcpy (link.samples, link.interference, link.n * sizeof (float));
    g_assert_true (
        dp_codec_encode (link.codec, 7, link.sent, link.samples, link.samples, NULL, NULL));
    for (gsize i = 0; i < link.n; i++)
        link.samples[i] += link.interference[i];
    g_assert_true (dp_codec_decode (link.codec, 7, link.samples, link.decoded, NULL, NULL, NULL));
    g_assert_cmpmem (link.decoded, link.k, link.sent, link.k);
}

static void
test_dither (void)
{
    g_auto (Link) link = link_open ("picture-half", 4096);
    gboolean settled = TRUE;

    dp_codec_options_set_seed (link.options, 5);
    transmit (&link, 1, 0.1);
    g_assert_cmpfloat (receive (&link, 1, NULL), ==, 0);
    g_assert_cmpfloat_with_epsilon (receive (&link, 2, &settled), 0.5, 0.05);
    g_assert_false (settled);
    dp_codec_options_set_seed (link.options, 6);
    g_assert_cmpfloat_with_epsilon (receive (&link, 1, NULL), 0.5, 0.05);
}

/* A decoder that is stopped halfway shows any difference in its sums. */
static void
test_threads (void)
{
    static const char *const names[] = {"picture-quarter", "tcq256-ira"};

    for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
        g_auto (Link) link = link_open (names[i], 20000);

        dp_codec_options_set_max_iterations (link.options, 3);
        dp_codec_options_set_threads (link.options, 1);
        transmit (&link, 0, 1.6);
        g_assert_cmpfloat (receive (&link, 0, NULL), >, 0.05);
        g_autofree guint8 *alone = g_memdup2 (link.decoded, link.k);
        for (guint n_threads = 2; n_threads <= 5; n_threads += 3) {
            dp_codec_options_set_threads (link.options, n_threads);
            receive (&link, 0, NULL);
            g_assert_cmpmem (link.decoded, link.k, alone, link.k);
        }
    }
}

/* Costa's result: the interference costs nothing. */
static void
test_interference (void)
{
    g_auto (Link) link = link_open ("picture-half", 8192);

    for (int interference_db = -40; interference_db <= 80; interference_db += 40) {
        g_assert_true (dp_codec_options_set_snr_db (link.options, 1.8, NULL));
        g_autoptr (DpTrial) good =
            dp_codec_simulate (link.codec, 0, interference_db, link.options, NULL);
        g_assert_cmpuint (dp_trial_get_bit_errors (good), ==, 0);
        g_assert_true (dp_trial_get_settled (good));
        g_assert_cmpfloat_with_epsilon (-10 * log10 (12 * dp_trial_get_second_moment (good)), 1.15,
                                        0.05);

        g_assert_true (dp_codec_options_set_snr_db (link.options, -0.1, NULL));
        g_autoptr (DpTrial) bad =
            dp_codec_simulate (link.codec, 0, interference_db, link.options, NULL);
        g_assert_cmpuint (dp_trial_get_bit_errors (bad), >, link.k / 10);
        g_assert_false (dp_trial_get_settled (bad));
    }
}

static void
test_bad_settings (void)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new ("picture-half", NULL);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    GError *error = NULL;

    assert_refused (dp_code_spec_new ("tcq", &error) != NULL, &error, "tcq256-ira");
    assert_refused (dp_code_spec_set_top_share (spec, 60, &error), &error, "picture-half");
    assert_refused (dp_codec_new (spec, 63, &error) != NULL, &error, "not 63");
    assert_refused (dp_codec_new (spec, G_MAXSIZE, &error) != NULL, &error, "8388608");
    assert_refused (dp_codec_options_set_power (options, 0, &error), &error, "power");
    assert_refused (dp_codec_options_set_power (options, INFINITY, &error), &error, "power");
    assert_refused (dp_codec_options_set_snr_db (options, NAN, &error), &error, "SNR");
    assert_refused (dp_codec_options_set_snr_db (options, 61, &error), &error, "60");
}

static void
test_bad_samples (void)
{
    g_auto (Link) link = link_open ("picture-half", 64);
    GError *error = NULL;

    assert_refused (dp_codec_simulate (link.codec, 0, NAN, NULL, &error) != NULL, &error, "80 dB");
    link.interference[5] = G_MAXFLOAT;
    transmit (&link, 0, 0);
    receive (&link, 0, NULL);

    link.samples[127] = NAN;
    assert_refused (dp_codec_decode (link.codec, 0, link.samples, link.decoded, NULL, NULL, &error),
                    &error, "sample 127");
    link.interference[5] = -INFINITY;
    assert_refused (
        dp_codec_encode (link.codec, 0, link.sent, link.interference, link.samples, NULL, &error),
        &error, "sample 5");
    link.sent[63] = '1';
    assert_refused (
        dp_codec_encode (link.codec, 0, link.sent, link.interference, link.samples, NULL, &error),
        &error, "bit 63");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/codec/catalogue", test_catalogue);
    g_test_add_func ("/codec/power", test_power);
    g_test_add_func ("/codec/defaults", test_defaults);
    g_test_add_func ("/codec/dither", test_dither);
    g_test_add_func ("/codec/threads", test_threads);
    g_test_add_func ("/codec/interference", test_interference);
    g_test_add_func ("/codec/bad-settings", test_bad_settings);
    g_test_add_func ("/codec/bad-samples", test_bad_samples);
    return g_test_run ();
}
