#include "dsp/taps.h"

#include <math.h>

#define LEAST_SIGMA 0.05

typedef struct {
    double (*shape) (double x);
    double reach;
} Kernel;

static double
lanczos (double x)
{
    x = fabs (x) * G_PI;
    double third = sin (x / 3), whole = third * (3 - 4 * third * third);
    return x < 1e-9 ? 1 : 3 * whole * third / (x * x);
}

static double
catmull_rom (double x)
{
    x = fabs (x);
    return x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((2.5 - 0.5 * x) * x - 4) * x + 2;
}

static double
triangle (double x)
{
    return 1 - fabs (x);
}

static double
box (double x G_GNUC_UNUSED)
{
    return 1;
}

static double
gaussian (double x)
{
    return exp (-x * x / 2);
}

static DpTaps
taps_new (int n_in, int n_out, DpSpan span, Kernel kernel, double stretch)
{
    double reach = kernel.reach * stretch;
    DpTaps taps = {n_in, n_out, .n_taps = (int) CLAMP (ceil (2 * reach), 1, n_in)};

    taps.first = g_new (int, n_out);
    taps.weights = g_new (float, (gsize) n_out *taps.n_taps);
    for (int i = 0; i < n_out; i++) {
        double centre = span.start + (i + 0.5) * span.length / n_out - 0.5;
        float *weights = taps.weights + (gsize) i * taps.n_taps;
        double sum = 0;

        taps.first[i] = (int) CLAMP (floor (centre - reach) + 1, 0, n_in - taps.n_taps);
        for (int t = 0; t < taps.n_taps; t++) {
            double offset = taps.first[i] + t - centre;
            weights[t] = fabs (offset) <= reach + 1e-9 ? kernel.shape (offset / stretch) : 0;
            sum += weights[t];
        }
        for (int t = 0; t < taps.n_taps; t++)
            weights[t] /= sum;
    }
    return taps;
}

DpTaps
dp_taps_for_span (int n_in, int n_out, DpSpan span, DpFilter filter)
{
    static const Kernel kernels[] = {
        [DP_FILTER_LANCZOS] = {lanczos, 3},
        [DP_FILTER_BICUBIC] = {catmull_rom, 2},
        [DP_FILTER_BILINEAR] = {triangle, 1},
        [DP_FILTER_BOX] = {box, 0.5},
    };
    return taps_new (n_in, n_out, span, kernels[filter], MAX (1, span.length / n_out));
}

DpTaps
dp_taps_for_resizing (int n_in, int n_out, DpFilter filter)
{
    return dp_taps_for_span (n_in, n_out, (DpSpan){0, n_in}, filter);
}

DpTaps
dp_taps_for_blurring (int n, double sigma, int radius)
{
    sigma = MAX (sigma, LEAST_SIGMA);
    double reach = (radius + 0.49) / sigma;
    return taps_new (n, n, (DpSpan){0, n}, (Kernel){gaussian, reach}, sigma);
}

void
dp_taps_clear (DpTaps *taps)
{
    g_free (taps->first);
    g_free (taps->weights);
}
