/* The codes of Erez and ten Brink and the systematic TCQ codes, on blocks short enough to be quick.
 * published.txt holds them to their figures at full length. */
#include "dirtypaper.h"

#include <math.h>

typedef struct {
    const char *name;
    double granular_gain_db; /* published */
    gsize k;
    double allowance_db; /* for the shorter block */
} Case;

static const Case cases[] = {
    {"vq4-ra", 0.98, 12000, 0.25},         {"vq64-ra", 1.215, 12000, 0.35},
    {"vq64-ra-half", 1.215, 12000, 0.35},  {"scalar-turbo-half", 0, 20000, 0.2},
    {"scalar-turbo-third", 0, 20000, 0.2}, {"tcq256-sira", 1.3428, 12000, 0.35},
    {"tcq1024-sira", 1.3905, 4000, 0.7},
};

static DpTrial *
simulate (const DpCodeSpec *spec, gsize k, double snr_db, guint max_iterations, guint n_threads)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpCodec) codec = dp_codec_new (spec, k, &error);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    g_assert_no_error (error);
    g_assert_true (dp_codec_options_set_snr_db (options, snr_db, NULL));
    dp_codec_options_set_max_iterations (options, max_iterations);
    dp_codec_options_set_threads (options, n_threads);
    DpTrial *trial = dp_codec_simulate (codec, 0, 20, options, &error);
    g_assert_no_error (error);
    return trial;
}

static void
check_cliff (const Case *code, const DpCodeSpec *spec)
{
    double rate = (double) dp_code_spec_get_k (spec) / (double) dp_code_spec_get_n (spec);
    double snr_db = dp_code_spec_get_published_snr_db (spec) + code->allowance_db;
    double capacity_db = 10 * log10 (exp2 (2 * rate) - 1);
    g_autoptr (DpTrial) above = simulate (spec, code->k, snr_db, 0, 1);
    g_autoptr (DpTrial) below = simulate (spec, code->k, capacity_db - 0.02, 0, 1);

    g_assert_true (dp_trial_get_settled (above));
    g_assert_cmpuint (dp_trial_get_bit_errors (above), <=, code->k / 1000);
    g_assert_cmpfloat_with_epsilon (-10 * log10 (12 * dp_trial_get_second_moment (above)),
                                    code->granular_gain_db, 0.04);
    g_assert_false (dp_trial_get_settled (below));
    g_assert_cmpuint (dp_trial_get_bit_errors (below), >, code->k / 10);
}

static void
check_shortest_blocks (const DpCodeSpec *spec)
{
    for (gsize k = 64; k <= 67; k++) {
        g_autoptr (DpTrial) trial = simulate (spec, k, 30, 0, 1);
        g_assert_cmpuint (dp_trial_get_bit_errors (trial), ==, 0);
    }
}

static void
test_code (gconstpointer data)
{
    const Case *code = data;
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new (code->name, NULL);

    check_cliff (code, spec);
    check_shortest_blocks (spec);
}

/* Decoding is cut short, so that thousands of bits hang in the balance. */
static void
test_threads (void)
{
    static const char *const names[] = {"vq64-ra", "scalar-turbo-half", "tcq256-sira"};

    for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
        g_autoptr (DpCodeSpec) spec = dp_code_spec_new (names[i], NULL);
        double snr_db = dp_code_spec_get_published_snr_db (spec);
        g_autoptr (DpTrial) one = simulate (spec, 24000, snr_db, 3, 1);
        g_autoptr (DpTrial) three = simulate (spec, 24000, snr_db, 3, 3);

        g_assert_cmpuint (dp_trial_get_bit_errors (one), >, 1000);
        g_assert_cmpuint (dp_trial_get_bit_errors (one), ==, dp_trial_get_bit_errors (three));
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autofree char *path = g_strconcat ("/cliffs/", cases[i].name, NULL);
        g_test_add_data_func (path, &cases[i], test_code);
    }
    g_test_add_func ("/cliffs/threads", test_threads);
    return g_test_run ();
}
