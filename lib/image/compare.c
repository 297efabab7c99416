/* Measures and shows the difference between two pictures. */
#include "base/memory.h"
#include "dsp/clones.h"
#include "image/internal.h"

#include <math.h>

/* Wang, Bovik, Sheikh and Simoncelli's window and constants, for 8-bit levels. */
#define SSIM_SIGMA 1.5
#define SSIM_C1 (2.55F * 2.55F)
#define SSIM_C2 (7.65F * 7.65F)
/* Statistics are taken a band of rows at a time; the margin covers the window's reach. */
#define BAND_ROWS 128
#define BAND_MARGIN 6
#define DIFFERENCE_RMS 32

static gboolean
check_sizes (const DpImage *a, const DpImage *b, GError **error)
{
    if (a->width != b->width || a->height != b->height)
        return dp_image_fail (error, DP_ERROR_INVALID,
                              "pictures of %dx%d and %dx%d pixels cannot be compared", a->width,
                              a->height, b->width, b->height);
    return TRUE;
}

static gboolean
check_pair (const DpImage *a, const DpImage *b, GError **error)
{
    return check_sizes (a, b, error) &&
           dp_memory_check ((guint64) a->width * a->height * (2 * sizeof (float) + 2),
                            "compare the pictures", error);
}

/* Returns the local mean of (a + sign * b) squared. */
static DpPlane *
local_power (const DpPlane *a, const DpPlane *b, float sign)
{
    g_autoptr (DpPlane) squares = dp_plane_copy (a);

    dp_plane_add (squares, b, sign);
    for (gsize i = 0; i < dp_plane_area (squares); i++)
        squares->data[i] *= squares->data[i];
    return dp_plane_blur (squares, SSIM_SIGMA);
}

/* In terms of the sum s and difference d, each factor of SSIM is (s - d + 2C) / (s + d + 2C). */
static double
sum_ssim (const DpPlane *a, const DpPlane *b, int first_row, int n_rows)
{
    g_autoptr (DpPlane) mean_a = dp_plane_blur (a, SSIM_SIGMA);
    g_autoptr (DpPlane) mean_b = dp_plane_blur (b, SSIM_SIGMA);
    g_autoptr (DpPlane) sum_power = local_power (a, b, 1);
    g_autoptr (DpPlane) difference_power = local_power (a, b, -1);
    gsize start = (gsize) first_row * a->width, end = start + (gsize) n_rows * a->width;
    double total = 0;

#pragma omp simd reduction(+ : total)
    for (gsize i = start; i < end; i++) {
        float sum = mean_a->data[i] + mean_b->data[i];
        float difference = mean_a->data[i] - mean_b->data[i];
        float s = sum * sum, d = difference * difference;
        float s_variance = sum_power->data[i] - s, d_variance = difference_power->data[i] - d;
        total +=
            (s - d + 2 * SSIM_C1) / (s + d + 2 * SSIM_C1) *
            ((s_variance - d_variance + 2 * SSIM_C2) / (s_variance + d_variance + 2 * SSIM_C2));
    }
    return total;
}

static double
mean_ssim (const DpImage *a, const DpImage *b)
{
    double total = 0;

    for (int y = 0; y < a->height; y += BAND_ROWS) {
        int top = MAX (y - BAND_MARGIN, 0), bottom = MIN (y + BAND_ROWS + BAND_MARGIN, a->height);
        g_autoptr (DpPlane) band_a = dp_plane_new (a->width, bottom - top);
        g_autoptr (DpPlane) band_b = dp_plane_new (a->width, bottom - top);

        dp_image_fill_luma (a, top, band_a);
        dp_image_fill_luma (b, top, band_b);
        total += sum_ssim (band_a, band_b, y - top, MIN (BAND_ROWS, a->height - y));
    }
    return total / a->width / a->height;
}

/* The error is spread over the part of @changed that shows. */
static double
mse_to_psnr (double mse, const DpImage *changed)
{
    return mse > 0 ? 10 * log10 (255 * 255 * dp_image_visible_share (changed) / mse) : INFINITY;
}

static float
choose_gain (double mse)
{
    return (float) CLAMP (DIFFERENCE_RMS / sqrt (mse + 1e-12), 1, 127);
}

gboolean
dp_image_compare (const DpImage *original, const DpImage *changed, double *psnr_db, double *ssim,
                  GError **error)
{
    if (!check_pair (original, changed, error))
        return FALSE;

    if (psnr_db)
        *psnr_db = mse_to_psnr (dp_image_mse (original, changed), changed);
    if (ssim)
        *ssim = mean_ssim (original, changed);
    return TRUE;
}

DpImage *
dp_image_new_difference (const DpImage *original, const DpImage *changed, GError **error)
{
    if (!check_pair (original, changed, error))
        return NULL;

    g_autoptr (DpPlane) before = dp_image_luma (original);
    g_autoptr (DpPlane) after = dp_image_luma (changed);
    float gain = choose_gain (dp_plane_mse (before, after));

    for (gsize i = 0; i < dp_plane_area (after); i++)
        after->data[i] = 128 + gain * (after->data[i] - before->data[i]);
    return dp_image_new_from_plane (after, error);
}

/* Decodes both pictures to colour, so that a lack of memory is an error and no abort. */
static gboolean
check_colours (const DpImage *a, const DpImage *b, GError **error)
{
    return check_sizes (a, b, error) && dp_image_raster (a, error) && dp_image_raster (b, error);
}

gboolean
dp_image_compare_rgb (const DpImage *original, const DpImage *changed, double *psnr_db,
                      GError **error)
{
    if (!check_colours (original, changed, error))
        return FALSE;
    *psnr_db = mse_to_psnr (dp_image_colour_mse (original, changed, NULL), changed);
    return TRUE;
}

DpImage *
dp_image_new_rgb_difference (const DpImage *original, const DpImage *changed, GError **error)
{
    if (!check_colours (original, changed, error))
        return NULL;

    const DpRaster *from = dp_image_raster (original, NULL), *to = dp_image_raster (changed, NULL);
    if (dp_raster_n_colours (from) == 1 && dp_raster_n_colours (to) == 1)
        return dp_image_new_difference (original, changed, error);

    DpRaster *shown = dp_raster_new (to->width, to->height, 3, 8, error);
    g_autofree float *before = g_new (float, 3 * (gsize) to->width);
    g_autofree float *after = g_new (float, 3 * (gsize) to->width);
    float gain = choose_gain (dp_raster_colour_mse (from, to));

    for (int y = 0; shown && y < shown->height; y++) {
        guint8 *row = dp_raster_row (shown, y);
        dp_raster_row_rgb (from, y, before);
        dp_raster_row_rgb (to, y, after);
        for (gsize i = 0; i < shown->stride; i++)
            row[i] = dp_round_to_byte (128 + gain * (after[i] - before[i]));
    }
    return dp_image_new_from_raster (shown, NULL);
}
