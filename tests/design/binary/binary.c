/* The designer of binary codes, against known thresholds and real decoding. */
#include "code/binary/binary.h"
#include "design/binary/mixture.h"
#include "dirtypaper.h"

/* The entropy of the messages of the regular (3, 6) LDPC code, after many iterations. */
static double
evolve_regular (const DpMixtureRules *rules, double flip_rate)
{
    DpMixture channel = {{0}};

    dp_mixture_add_channel (rules, &channel, flip_rate, 1);
    DpMixture sent = channel;
    for (int i = 0; i < 500; i++) {
        DpMixture back = dp_mixture_power (&(DpMixturePowers){rules, DP_AT_CHECK, {sent}, 0}, 5);
        back = dp_mixture_power (&(DpMixturePowers){rules, DP_AT_VARIABLE, {back}, 0}, 2);
        sent = dp_mixture_join (rules, DP_AT_VARIABLE, &back, &channel);
    }
    return dp_mixture_entropy (rules, &sent);
}

/* Its well-known threshold on the binary symmetric channel is 0.084. */
static void
test_regular_ldpc (void)
{
    g_autofree DpMixtureRules *rules = dp_mixture_rules_new ();

    g_assert_cmpfloat (evolve_regular (rules, 0.0835), <, 1e-4);
    g_assert_cmpfloat (evolve_regular (rules, 0.0845), >, 0.1);
}

static gsize
count_errors (const DpDesign *design, double flip_rate, double *weight)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new_from_design (design, NULL);
    g_autoptr (DpCodec) codec = dp_codec_new (spec, 0, NULL);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    dp_codec_options_set_flip_rate (options, flip_rate, NULL);
    g_autoptr (DpTrial) trial = dp_codec_simulate_binary (codec, 0, options, NULL);
    *weight = dp_trial_get_weight (trial);
    return dp_trial_get_bit_errors (trial);
}

static void
assert_threshold (const DpDesign *design, const DpDesignReport *report, double most_weight)
{
    double threshold = dp_design_report_get_figure (report, "threshold"), weight;

    g_assert_cmpuint (count_errors (design, threshold - 0.004, &weight), ==, 0);
    g_assert_cmpuint (count_errors (design, threshold + 0.004, &weight), >, 1000);
    g_assert_cmpfloat (weight, <=, most_weight);
}

static void
test_prediction (void)
{
    g_autoptr (DpDesign) design = dp_design_new ("binary-ldpc", NULL);
    g_autoptr (DpDesignReport) report = dp_design_trace (design, NULL, NULL);

    assert_threshold (design, report, 0.308);
}

/* Returns the last point of a curve. */
static const double *
find_end (const DpDesignReport *report, const char *curve, gsize *n_points)
{
    const double *points = dp_design_report_get_curve (report, curve, n_points);

    return points + 2 * (*n_points - 1);
}

static DpDesignReport *
trace_at (const char *code, const char *flip_rate)
{
    g_autoptr (DpDesign) design = dp_design_new (code, NULL);
    g_autoptr (DpDesignOptions) options = dp_design_options_new ();

    g_assert_true (dp_design_set (design, "flip", flip_rate, NULL));
    g_assert_true (dp_design_set (design, "states", "64", NULL));
    dp_design_options_set_probe (options, 50000, NULL);
    return dp_design_trace (design, options, NULL);
}

/* The real decoder ends where density evolution does, both when it decodes and when it stalls. */
static void
test_trajectory (gconstpointer code)
{
    g_autoptr (DpDesignReport) clear = trace_at (code, "0.08"), noisy = trace_at (code, "0.112");
    gsize n_points;

    const double *end = find_end (clear, "trajectory", &n_points);
    g_assert_cmpfloat (dp_design_report_get_figure (clear, "decoded"), ==, 1);
    g_assert_cmpfloat (2 * dp_design_report_get_figure (clear, "iterations"), ==, n_points);
    g_assert_cmpfloat (end[0], >, 0.99);
    g_assert_cmpfloat_with_epsilon (end[1], 1 - dp_binary_entropy (0.08), 0.01);

    const double *predicted = find_end (noisy, "evolution", &n_points);
    end = find_end (noisy, "trajectory", &n_points);
    g_assert_cmpfloat (dp_design_report_get_figure (noisy, "decoded"), ==, 0);
    g_assert_cmpfloat_with_epsilon (end[0], predicted[0], 0.02);
    g_assert_cmpfloat_with_epsilon (end[1], predicted[1], 0.02);
}

/* An operating point that no built-in code has. Its limit is a flip rate of 0.0596. */
static void
test_new_design (void)
{
    g_autoptr (DpDesign) design = dp_design_new ("picture-binary-3", NULL);
    g_autoptr (DpDesignOptions) options = dp_design_options_new ();
    g_autoptr (GError) error = NULL;

    g_assert_true (dp_design_set (design, "states", "64", NULL));
    g_assert_true (dp_design_set (design, "weight", "0.25", NULL));
    g_assert_true (dp_design_set (design, "bits", "48500", NULL));
    dp_design_options_set_probe (options, 50000, NULL);
    dp_design_report_free (dp_design_search_trellis (design, options, NULL));
    g_autoptr (DpDesignReport) report = dp_design_fit (design, options, &error);
    if (g_error_matches (error, DP_ERROR, DP_ERROR_UNSUPPORTED)) {
        g_test_skip (error->message);
        return;
    }
    g_assert_no_error (error);
    g_assert_cmpfloat (dp_design_report_get_figure (report, "threshold"), >, 0.044);
    assert_threshold (design, report, 0.252);
}

static void
test_impossible_rate (void)
{
    g_autoptr (DpDesign) design = dp_design_new ("binary-ldpc", NULL);
    g_autoptr (GError) error = NULL;

    g_assert_true (dp_design_set (design, "bits", "90000", NULL));
    g_assert_null (dp_design_tune (design, NULL, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_INVALID);
    g_assert_nonnull (strstr (error->message, "quantizer-rate"));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/binary-design/regular-ldpc", test_regular_ldpc);
    g_test_add_func ("/binary-design/prediction", test_prediction);
    g_test_add_data_func ("/binary-design/trajectory/punctured", "binary-ldpc", test_trajectory);
    g_test_add_data_func ("/binary-design/trajectory/systematic", "best-binary", test_trajectory);
    g_test_add_func ("/binary-design/new-design", test_new_design);
    g_test_add_func ("/binary-design/impossible-rate", test_impossible_rate);
    return g_test_run ();
}
