#include "extract/grid/spectrum.h"

#include "dsp/fourier.h"
#include "mark/grid/frame.h"

#include <math.h>

/* A large plane is shrunk before its DCT, to this many samples for each coefficient. What
 * Lanczos's filter then lets alias into those coefficients is 30 dB down. */
#define OVERSAMPLING 1.6

double
dp_lanczos_gain (double frequency)
{
    double sum = 0.5, total = 0.5;
    for (int i = 1; i < 12; i++) {
        double x = G_PI * i / 4, weight = 3 * sin (x) * sin (x / 3) / (x * x);
        sum += weight * cos (frequency * x);
        total += weight;
    }
    return sum / total;
}

static float *
undo_shrinking (int count, int side, int shrunk_side)
{
    float *factors = g_new (float, count);
    for (int k = 0; k < count; k++)
        factors[k] =
            side == shrunk_side ? 1 : (float) (1 / dp_lanczos_gain (1.0 * k / shrunk_side));
    return factors;
}

int
dp_spectrum_working_side (int side, int count)
{
    int enough = dp_fourier_size ((int) (OVERSAMPLING * count));
    return side > 1.2 * enough ? enough : side;
}

DpPlane *
dp_spectrum_from_shrunk (const DpPlane *plane, int width, int height, int columns, int rows)
{
    DpPlane *spectrum =
        dp_plane_dct (plane, MIN (columns, plane->width), MIN (rows, plane->height));
    g_autofree float *across = undo_shrinking (spectrum->width, width, plane->width);
    g_autofree float *down = undo_shrinking (spectrum->height, height, plane->height);
    float scale = (float) sqrt (DP_SCALED_AREA / (double) dp_plane_area (plane));
    for (int v = 0; v < spectrum->height; v++) {
        float *row = dp_plane_row (spectrum, v);
#pragma omp simd
        for (int u = 0; u < spectrum->width; u++)
            row[u] *= scale * down[v] * across[u];
    }
    return spectrum;
}

DpPlane *
dp_spectrum_estimate (const DpBands *luma)
{
    int columns, rows;
    dp_level_extent (dp_aspect_of (luma->width, luma->height), DP_N_RANKS - 1, &columns, &rows);
    g_autoptr (DpPlane) shrunk =
        dp_bands_resize (luma, dp_spectrum_working_side (luma->width, columns),
                         dp_spectrum_working_side (luma->height, rows), DP_FILTER_LANCZOS);
    return dp_spectrum_from_shrunk (shrunk, luma->width, luma->height, columns, rows);
}
