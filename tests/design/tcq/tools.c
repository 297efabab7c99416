/* The designer's tools against Sun 2009, against theory, and against the real decoder. */
#include "base/stream.h"
#include "design/scheme.h"
#include "design/tcq/density.h"
#include "design/tcq/evolution.h"

#include <math.h>

static DpDesign *
change_design (const char *const *settings)
{
    DpDesign *design = dp_design_new ("tcq256-ira", NULL);

    for (; *settings; settings += 2)
        g_assert_true (dp_design_set (design, settings[0], settings[1], NULL));
    return design;
}

/* tcq256-ira with these keys and values. */
#define DESIGN_WITH(...) change_design ((const char *[]){__VA_ARGS__, NULL})

static DpDesignOptions *
options_with_probe (gsize n_samples)
{
    DpDesignOptions *options = dp_design_options_new ();

    g_assert_true (dp_design_options_set_probe (options, n_samples, NULL));
    return options;
}

static double
figure (const DpDesignReport *report, const char *name)
{
    g_assert_nonnull (report);
    return dp_design_report_get_figure (report, name);
}

/* @count looks through a binary symmetric channel, summed over the number of wrong ones. */
static double
information_of_looks (double llr, guint count)
{
    double flip = 1 / (1 + exp (llr)), ways = 1, information = 1;

    for (guint wrong = 0; wrong <= count; wrong++) {
        information -= ways * pow (flip, wrong) * pow (1 - flip, count - wrong) *
                       log2 (1 + exp (-llr * (count - 2.0 * wrong)));
        ways *= (count - wrong) / (wrong + 1.0);
    }
    return information;
}

static void
test_spectrum (void)
{
    for (int i = 0; i < 5; i++) {
        DpDensity density = {0};
        float llr;

        dp_density_add (&density, 0.05F * powf (3, (float) i));
        dp_density_quantiles (&density, &llr, 1);
        DpCharacteristic function = dp_density_characteristic (&density);
        for (guint count = 1; count < 100; count *= 3)
            g_assert_cmpfloat_with_epsilon (dp_characteristic_information (&function, count),
                                            information_of_looks (llr, count), 1e-5);
    }
    /* The binary-input Gaussian channel carries half a bit at Eb/N0 = 0.187 dB. */
    g_assert_cmpfloat_with_epsilon (dp_gaussian_llr_mean (0.5), 2 * pow (10, 0.0187), 0.001);
}

/* The paper does not give the SNR of its table II. This is that of its 256-state code. */
static void
test_table_ii (void)
{
    static const struct {
        const char *shift;
        double area, intercept;
    } table[] = {{"0.65", 0.269911, 0.012512}, {"0.75", 0.272991, 0.001342}, {"1", 0.271529, 0}};
    g_autoptr (DpDesignOptions) options = options_with_probe (400000);

    for (gsize i = 0; i < G_N_ELEMENTS (table); i++) {
        g_autoptr (DpDesign) design = DESIGN_WITH ("shift", table[i].shift);
        g_autoptr (DpDesignReport) report = dp_design_measure (design, options, NULL);

        g_assert_cmpfloat_with_epsilon (figure (report, "area"), table[i].area, 0.004);
        g_assert_cmpfloat_with_epsilon (figure (report, "intercept"), table[i].intercept,
                                        0.12 * table[i].intercept + 2e-5);
    }
}

/* Gaussian LLRs of half a bit, with a false scale. */
static void
test_calibration (void)
{
    const gsize n = 200000;
    const float mean = 2.088F;
    g_autofree float *llrs = g_new (float, n);
    DpStream stream;

    for (int tenths = 7; tenths <= 16; tenths += 3) {
        dp_stream_init_public (&stream, tenths, "test", 0);
        dp_stream_gaussian (&stream, llrs, n);
        for (gsize i = 0; i < n; i++)
            llrs[i] = (mean + sqrtf (2 * mean) * llrs[i]) * (float) tenths / 10;
        g_assert_cmpfloat_with_epsilon (dp_llrs_information (llrs, n), 0.5, 0.005);
    }
}

/* With erasure priors the area is the channel's capacity: Costa's, less the quantizer's loss. */
static void
test_area_is_capacity (void)
{
    static const struct {
        const char *shift, *snr_db;
    } cases[] = {{"0.8", "-3"}, {"0.5 1 1.5", "5.8"}};
    g_autoptr (DpDesignOptions) options = options_with_probe (40000);
    double quantizer_loss = log2 (G_PI * G_E / 6 / pow (10, 0.12698)) / 2;

    g_assert_true (dp_design_options_set_priors (options, DP_PRIORS_ERASURE, NULL));
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpDesign) design =
            DESIGN_WITH ("states", "64", "shift", cases[i].shift, "snr", cases[i].snr_db);
        g_autoptr (DpDesignReport) report = dp_design_measure (design, options, NULL);
        double costa = log2 (1 + pow (10, g_ascii_strtod (cases[i].snr_db, NULL) / 10)) / 2;

        g_assert_cmpfloat_with_epsilon (figure (report, "area"), costa - quantizer_loss, 0.005);
    }
}

/* Table II has 0.001783 at a shift of 0.8, and 0.000666 at 0.85. */
static void
test_tune (void)
{
    g_autoptr (DpDesign) design = DESIGN_WITH ("states", "64", "snr", "-2.79");
    g_autoptr (DpDesignOptions) options = options_with_probe (100000);
    g_autoptr (GError) error = NULL;

    g_assert_true (dp_design_options_set_min_intercept (options, 0.0011, NULL));
    g_autoptr (DpDesignReport) report = dp_design_tune (design, options, NULL);
    g_autofree char *shift = dp_design_get (design, "shift");
    g_assert_cmpstr (shift, ==, "0.8");
    g_assert_cmpfloat (figure (report, "intercept"), >=, 0.0011);

    g_assert_true (dp_design_options_set_probe (options, 10000, NULL));
    g_assert_true (dp_design_options_set_min_intercept (options, 0.5, NULL));
    g_assert_null (dp_design_tune (design, options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
}

/* From poor polynomials to the gains of Ungerboeck's 8 states, and of table I's 64. */
static void
test_search_trellis (void)
{
    static const struct {
        const char *states, *start;
        double gain_db;
    } cases[] = {{"8", "11 2", 1.088}, {"64", "101 2", 1.2698}};
    g_autoptr (DpDesignOptions) options = options_with_probe (30000);

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpDesign) design =
            DESIGN_WITH ("states", cases[i].states, "polynomials", cases[i].start);
        g_autoptr (DpDesignReport) report = dp_design_search_trellis (design, options, NULL);
        g_autofree char *found = dp_design_get (design, "polynomials");

        g_assert_cmpstr (found, !=, cases[i].start);
        g_assert_cmpfloat_with_epsilon (figure (report, "granular_gain_db"), cases[i].gain_db,
                                        0.012);
    }
}

static gsize
bit_errors_in_a_block (const DpDesign *design, double snr_db)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new_from_design (design, NULL);
    g_autoptr (DpCodec) codec = dp_codec_new (spec, 0, NULL);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    g_assert_true (dp_codec_options_set_snr_db (options, snr_db, NULL));
    g_autoptr (DpTrial) trial = dp_codec_simulate (codec, 0, 20, options, NULL);
    return dp_trial_get_bit_errors (trial);
}

/* A regular code stalls, and the fitted one decodes. Below capacity no fit claims to. */
static void
test_fit (void)
{
    g_autoptr (DpDesign) design =
        DESIGN_WITH ("states", "32", "bits", "20000", "samples", "80000", "snr", "-2.2", "shift",
                     "0.7", "variables", "6:1", "checks", "1:0.5 2:0.5");
    g_autoptr (DpDesignOptions) options = options_with_probe (30000);

#ifndef HAVE_GLPK
    g_test_skip ("built without GLPK");
    return;
#endif
    g_assert_cmpuint (bit_errors_in_a_block (design, -2.2), >, 2000);
    g_autoptr (DpDesignReport) open = dp_design_fit (design, options, NULL);
    g_assert_cmpfloat (figure (open, "opening"), >, 0);
    g_assert_cmpfloat (figure (open, "decoded"), ==, 1);
    g_assert_cmpuint (bit_errors_in_a_block (design, -2.2), <=, 4);

    g_assert_true (dp_design_set (design, "snr", "-3.85", NULL));
    dp_design_options_set_tries (options, 1);
    g_autoptr (DpDesignReport) closed = dp_design_fit (design, options, NULL);
    g_assert_cmpfloat (figure (closed, "opening"), <, 0);
    g_assert_cmpfloat (figure (closed, "decoded"), ==, 0);
}

/* The paper's code decodes with its checks in runs, and not with them mixed. */
static void
test_order_of_checks (void)
{
    g_autoptr (DpDesignOptions) options = options_with_probe (120000);

    for (int in_runs = 0; in_runs < 2; in_runs++) {
        g_autoptr (DpDesign) design =
            DESIGN_WITH ("bits", "30000", "samples", "120000", "snr", "-2.85", "check-order",
                         in_runs ? "runs" : "random");
        g_autoptr (DpDesignReport) report = dp_design_trace (design, options, NULL);

        g_assert_cmpint (figure (report, "opening") > 0, ==, in_runs);
        g_assert_cmpfloat (figure (report, "decoded"), ==, in_runs);
    }
}

/* Evenly placed codebooks say nothing without priors, so only pilots start the decoder. Four of
 * them also tell a pilot of 0 from one of 1, and the prediction holds only if both occur. */
static void
test_pilots (void)
{
    g_autoptr (DpDesignOptions) options = options_with_probe (40000);
    g_autoptr (DpDesign) design =
        DESIGN_WITH ("states", "16", "bits", "40000", "samples", "40000", "snr", "6.2", "shift",
                     "0.5 1 1.5", "variables", "3:1", "checks", "1:0.5 2:0.5");
    gsize n_points;

    g_assert_cmpuint (bit_errors_in_a_block (design, 6.2), >, 10000);
    g_assert_true (dp_design_set (design, "pilots", "0.1", NULL));
    g_assert_true (dp_design_set (design, "variables", "2:0.12 3:0.88", NULL));
    g_assert_true (dp_design_set (design, "checks", "1:0.6 2:0.2 3:0.2", NULL));
    g_assert_cmpuint (bit_errors_in_a_block (design, 6.2), <=, 4);

    g_autoptr (DpDesignReport) report = dp_design_trace (design, options, NULL);
    const double *predicted = dp_design_report_get_curve (report, "tunnel", &n_points);
    const double *real = dp_design_report_get_curve (report, "steps", &n_points);
    g_assert_cmpfloat_with_epsilon (predicted[0], 0.1, 1e-4);
    g_assert_cmpfloat (real[1], >, predicted[1]);
    g_assert_cmpfloat (real[1], <, 2 * predicted[1]);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/design/spectrum", test_spectrum);
    g_test_add_func ("/design/table-ii", test_table_ii);
    g_test_add_func ("/design/calibration", test_calibration);
    g_test_add_func ("/design/area", test_area_is_capacity);
    g_test_add_func ("/design/tune", test_tune);
    g_test_add_func ("/design/search-trellis", test_search_trellis);
    g_test_add_func ("/design/fit", test_fit);
    g_test_add_func ("/design/order-of-checks", test_order_of_checks);
    g_test_add_func ("/design/pilots", test_pilots);
    return g_test_run ();
}
