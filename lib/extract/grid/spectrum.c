#include "extract/grid/spectrum.h"

#include "dsp/fourier.h"
#include "mark/grid/frame.h"

#include <math.h>

/* A large plane is shrunk before its DCT, to this many samples for each coefficient. What
 * Lanczos's filter then lets alias into those coefficients is 30 dB down. */
#define OVERSAMPLING 1.6

/* The gain of the three-lobed filter at a share of the new Nyquist frequency. */
static double
lanczos_gain (double frequency)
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
        factors[k] = side == shrunk_side ? 1 : (float) (1 / lanczos_gain (1.0 * k / shrunk_side));
    return factors;
}

static int
shrunk_side (int side, int count)
{
    int enough = dp_fourier_size ((int) (OVERSAMPLING * count));
    return side > 1.2 * enough ? enough : side;
}

/* @plane is a picture of @width by @height, or a shrunk copy of it. */
static DpPlane *
transform (const DpPlane *plane, int width, int height, int columns, int rows)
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
dp_spectrum_new (const DpPlane *luma, int columns, int rows)
{
    return transform (luma, luma->width, luma->height, columns, rows);
}

DpPlane *
dp_spectrum_new_painted (const DpPainter *painter, const DpPlane *change, const DpPlane *luma,
                         int columns, int rows, double *mse)
{
    g_autoptr (DpPlane) shrunk = dp_painter_measure (
        painter, change, shrunk_side (luma->width, columns), shrunk_side (luma->height, rows), mse);
    return transform (shrunk, luma->width, luma->height, columns, rows);
}

DpPlane *
dp_spectrum_new_whole (const DpPlane *luma)
{
    int columns, rows;
    dp_level_extent (dp_aspect_of (luma->width, luma->height), DP_N_RANKS - 1, &columns, &rows);
    int width = shrunk_side (luma->width, columns), height = shrunk_side (luma->height, rows);
    if (width == luma->width && height == luma->height)
        return dp_spectrum_new (luma, columns, rows);
    g_autoptr (DpPlane) shrunk = dp_plane_resize (luma, width, height, DP_FILTER_LANCZOS);
    return transform (shrunk, luma->width, luma->height, columns, rows);
}

DpPlane *
dp_spectrum_new_of_bands (const DpBands *bands)
{
    int columns, rows;
    dp_level_extent (dp_aspect_of (bands->width, bands->height), DP_N_RANKS - 1, &columns, &rows);
    g_autoptr (DpPlane) shrunk =
        dp_bands_resize (bands, shrunk_side (bands->width, columns),
                         shrunk_side (bands->height, rows), DP_FILTER_LANCZOS);
    return transform (shrunk, bands->width, bands->height, columns, rows);
}

DpPlane *
dp_spectrum_new_of_image (const DpImage *image)
{
    DpBands bands = dp_image_luma_bands (image);
    return dp_spectrum_new_of_bands (&bands);
}

DpPlane *
dp_spectrum_to_plane (const DpPlane *spectrum, int width, int height)
{
    g_autoptr (DpPlane) scaled = dp_plane_new (spectrum->width, spectrum->height);
    dp_plane_add (scaled, spectrum, (float) sqrt ((double) width * height / DP_SCALED_AREA));
    return dp_plane_idct (scaled, width, height);
}
