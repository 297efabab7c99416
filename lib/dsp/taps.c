#include "dsp/taps.h"

#include <math.h>
#include <string.h>

#define LEAST_SIGMA 0.05

typedef struct {
    double (*shape) (double x);
    double reach;
} Kernel;

/* The sine of x from 0 to pi, to within 1e-8. Large resizings have so many taps that libm's shows
 * in their time. */
static double
sine (double x)
{
    x = MIN (x, G_PI - x);
    double square = x * x, sum = 0;
#pragma GCC unroll 6
    for (int n = 13; n > 1; n -= 2)
        sum = (1 - sum) * square * (1.0 / (n * (n - 1)));
    return x * (1 - sum);
}

static double
lanczos (double x)
{
    x = fabs (x) * G_PI;
    double third = sine (x / 3), whole = third * (3 - 4 * third * third);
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

/* Sets @count weights, of which the first lies @start from the kernel's centre. */
static void
weigh (Kernel kernel, double stretch, double start, int count, float *weights)
{
    double reach = kernel.reach * stretch + 1e-9, scale = 1 / stretch, sum = 0;
    for (int t = 0; t < count; t++) {
        weights[t] = fabs (start + t) <= reach ? kernel.shape ((start + t) * scale) : 0;
        sum += weights[t];
    }
    for (int t = 0; t < count; t++)
        weights[t] /= sum;
}

static DpTaps
taps_new (int n_in, int n_out, DpSpan span, Kernel kernel, double stretch)
{
    double reach = kernel.reach * stretch, last_start = NAN;
    DpTaps taps = {n_in, n_out, .n_taps = (int) CLAMP (ceil (2 * reach), 1, n_in)};

    taps.first = g_new (int, n_out);
    taps.weights = g_new (float, (gsize) n_out *taps.n_taps);
    for (int i = 0; i < n_out; i++) {
        double centre = span.start + (i + 0.5) * span.length / n_out - 0.5;
        float *weights = taps.weights + (gsize) i * taps.n_taps;

        taps.first[i] = (int) CLAMP (floor (centre - reach) + 1, 0, n_in - taps.n_taps);
        double start = taps.first[i] - centre;
        if (start == last_start)
            memcpy (weights, weights - taps.n_taps, taps.n_taps * sizeof *weights);
        else
            weigh (kernel, stretch, start, taps.n_taps, weights);
        last_start = start;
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
