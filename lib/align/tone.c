#include "align/tone.h"

#include "align/placement.h"
#include "dsp/linear.h"

#include <math.h>

/* The curve is straight between knots. It is fitted on blurred pictures, which sharpening and
 * compression leave alike. */
#define N_KNOTS 17
#define KNOT_SPACING 16.0F
#define BLUR_SIGMA 2.0
#define N_SAMPLES 30000
/* The cost of a bend in the curve, for each sample. */
#define STIFFNESS 0.003

static int
find_knot (float level, float *share)
{
    int knot = (int) CLAMP (level / KNOT_SPACING, 0, N_KNOTS - 2);
    *share = level / KNOT_SPACING - knot;
    return knot;
}

static float
apply_curve (const float *curve, float level)
{
    float share;
    int knot = find_knot (level, &share);
    return curve[knot] + share * (curve[knot + 1] - curve[knot]);
}

/* Samples that miss the last curve by more than @tolerance count less, as a caption's do. */
static void
fit_curve (const DpPlane *from, const DpPlane *to, const DpPlane *seen, double tolerance,
           float *curve)
{
    double rows[N_KNOTS][N_KNOTS + 1] = {0}, total = 1;
    gsize area = dp_plane_area (from), stride = area / N_SAMPLES | 1;
    for (gsize i = 0; i < area; i += stride) {
        float share;
        int knot = find_knot (from->data[i], &share);
        double miss = (apply_curve (curve, from->data[i]) - to->data[i]) / tolerance;
        double weight = seen->data[i] / (1 + miss * miss), terms[] = {1 - share, share};
        for (int a = 0; a < 2; a++) {
            for (int b = 0; b < 2; b++)
                rows[knot + a][knot + b] += weight * terms[a] * terms[b];
            rows[knot + a][N_KNOTS] += weight * terms[a] * to->data[i];
        }
        total += weight;
    }
    static const double bend[] = {1, -2, 1};
    for (int knot = 0; knot < N_KNOTS; knot++) {
        for (int i = 0; i < 9 && knot + 2 < N_KNOTS; i++)
            rows[knot + i / 3][knot + i % 3] += STIFFNESS * total * bend[i / 3] * bend[i % 3];
        rows[knot][knot] += 1e-8 * total;
        rows[knot][N_KNOTS] += 1e-8 * total * knot * KNOT_SPACING;
    }
    dp_solve_normal (rows[0], N_KNOTS);
    for (int knot = 0; knot < N_KNOTS; knot++)
        curve[knot] = (float) rows[knot][N_KNOTS];
}

void
dp_tone_match (DpPlane *found, const DpPlane *original, const DpPlane *seen)
{
    g_autoptr (DpPlane) from = dp_seen_mean (found, seen, BLUR_SIGMA);
    g_autoptr (DpPlane) to = dp_seen_mean (original, seen, BLUR_SIGMA);
    static const double tolerances[] = {1e6, 16, 6, 3};
    float curve[N_KNOTS] = {0};
    for (gsize i = 0; i < G_N_ELEMENTS (tolerances); i++)
        fit_curve (from, to, seen, tolerances[i], curve);
    for (gsize i = 0; i < dp_plane_area (found); i++)
        found->data[i] = apply_curve (curve, found->data[i]);
}
