/* The EXIT curve of the TCQ detector, and the choice of the shift (Sun 2009, section IV-D). */
#include "base/stream.h"
#include "design/tcq/density.h"

#include "design/tcq/test-block.h"
#include "dsp/kernels.h"

#include <math.h>

#define N_INTERVALS 20 /* even, for Simpson's rule */
/* The shifts that are tried are so many twentieths of the spacing of evenly placed codebooks. */
#define LEAST_TWENTIETHS 10
#define MOST_TWENTIETHS 20

typedef struct {
    double extrinsic[N_INTERVALS + 1];
    double area; /* in bits per sample */
} Curve;

/* Every point of a curve uses the same draws, which makes it smooth. */
static void
draw_priors (const DpDesignOptions *options, double information, float *prior, gsize n)
{
    DpStream stream;

    dp_stream_init_public (&stream, options->seed, "priors", 0);
    if (options->priors == DP_PRIORS_ERASURE) {
        for (gsize i = 0; i < n; i++)
            prior[i] = dp_stream_uniform (&stream) < information ? 1 : 0;
        return;
    }
    float mean = (float) dp_gaussian_llr_mean (information), deviation = sqrtf (2 * mean);
    dp_stream_gaussian (&stream, prior, n);
    for (gsize i = 0; i < n; i++)
        prior[i] = mean + deviation * prior[i];
    dp_kernels ()->soft_from_llr (prior, prior, n);
}

static gboolean
measure_curve (const DpTcqIraPlan *plan, const DpDesignOptions *options, Curve *curve,
               GError **error)
{
    g_autoptr (DpTestBlock) block = dp_test_block_new (plan, options, NULL, error);

    if (!block)
        return FALSE;
    gsize n = block->n_checks;
    g_autofree float *prior = g_new (float, n), *extrinsic = g_new (float, n);
    curve->area = 0;
    for (guint point = 0; point <= N_INTERVALS; point++) {
        double weight = point % N_INTERVALS == 0 ? 1 : 2 + 2 * (point % 2);

        draw_priors (options, (double) point / N_INTERVALS, prior, n);
        dp_test_block_detect (block, prior, extrinsic);
        dp_kernels ()->llr_from_soft (extrinsic, extrinsic, n);
        curve->extrinsic[point] = dp_llrs_information (extrinsic, n);
        curve->area += weight * curve->extrinsic[point] / (3 * N_INTERVALS);
    }
    curve->area *= dp_checks_per_sample (plan->code.shifts);
    return TRUE;
}

static void
report_curve (const Curve *curve, DpDesignReport *report)
{
    dp_design_report_set_figure (report, "area", curve->area);
    dp_design_report_set_figure (report, "intercept", curve->extrinsic[0]);
    for (guint point = 0; point <= N_INTERVALS; point++)
        dp_design_report_add_point (report, "detector", (double) point / N_INTERVALS,
                                    curve->extrinsic[point]);
}

gboolean
dp_tcq_ira_measure (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                    GError **error)
{
    Curve curve;

    if (!measure_curve ((const DpTcqIraPlan *) design, options, &curve, error))
        return FALSE;
    report_curve (&curve, report);
    return TRUE;
}

/* Four codebooks keep their proportions. Evenly placed, they are half a unit apart, and two are
 * a whole unit apart. Returns the largest shift. */
static double
scale_shifts (float shifts[4], guint twentieths)
{
    double old = MAX (shifts[1], MAX (shifts[2], shifts[3]));
    double largest = (dp_checks_per_sample (shifts) == 2 ? 1.5 : 1) * twentieths / 20;

    for (gsize i = 1; i < 4 && shifts[i] > 0; i++)
        shifts[i] = (float) (MAX (round (shifts[i] / old * largest * 1000), 10) / 1000);
    return largest;
}

gboolean
dp_tcq_ira_tune (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                 GError **error)
{
    DpTcqIraPlan *plan = (DpTcqIraPlan *) design, start = *plan;
    Curve best = {.area = -1};
    double highest_intercept = 0;

    for (guint twentieths = LEAST_TWENTIETHS; twentieths <= MOST_TWENTIETHS; twentieths++) {
        DpTcqIraPlan candidate = start;
        double shift = scale_shifts (candidate.code.shifts, twentieths);
        Curve curve;

        if (!measure_curve (&candidate, options, &curve, error))
            return FALSE;
        dp_design_report_add_point (report, "area_by_shift", shift, curve.area);
        dp_design_report_add_point (report, "intercept_by_shift", shift, curve.extrinsic[0]);
        highest_intercept = MAX (curve.extrinsic[0], highest_intercept);
        if (curve.extrinsic[0] >= options->min_intercept && curve.area > best.area) {
            best = curve;
            *plan = candidate;
            dp_design_report_set_figure (report, "shift", shift);
        }
    }
    if (best.area < 0) {
        g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM,
                     "no shift gives an intercept of %g; the highest is %.2g. Lower the floor, or "
                     "raise the SNR",
                     options->min_intercept, highest_intercept);
        return FALSE;
    }
    report_curve (&best, report);
    return TRUE;
}
