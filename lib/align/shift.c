#include "align/shift.h"

#include "dsp/fourier.h"
#include "dsp/transform.h"

#include <math.h>

#define WORKING_AREA 1.0e6
#define DETAIL_SIGMA 3.0
#define CONTRAST_SIGMA 6.0
#define PLAIN_VARIANCE 0.1F

/* Transforms the detail over its local contrast, so that a sky counts as much as a tree. */
static DpTransform *
transform_detail (const DpPlane *luma, const DpFrame *frame, int width, int height)
{
    g_autoptr (DpPlane) small = dp_frame_take (frame, luma);
    g_autoptr (DpPlane) detail = dp_plane_blur (small, 0.8);
    g_autoptr (DpPlane) mean = dp_plane_blur (small, DETAIL_SIGMA);
    dp_plane_add (detail, mean, -1);
    g_autoptr (DpPlane) squares = dp_plane_copy (detail);
    dp_plane_multiply (squares, detail);
    g_autoptr (DpPlane) variance = dp_plane_blur (squares, CONTRAST_SIGMA);
    for (gsize i = 0; i < dp_plane_area (detail); i++)
        detail->data[i] /= sqrtf (variance->data[i] + PLAIN_VARIANCE);
    DpTransform *transform = dp_transform_new (width, height);
    dp_area_paste (&(DpArea){0, 0, detail->width, detail->height}, detail, transform->plane);
    dp_transform_forward (transform);
    return transform;
}

/* The correlation is circular. Of the two shifts that a lag stands for, this gives the one that
 * leaves more of the pictures on each other. */
static int
unwrap (int lag, int period, int original, int found)
{
    return MIN (original - lag, found) >= MIN (found + lag - period, original) ? lag : lag - period;
}

DpPlacement
dp_shift_find (const DpPlane *original, const DpPlane *found, double *prominence)
{
    double span =
        (double) MAX (original->width, found->width) * MAX (original->height, found->height);
    int step = (int) ceil (sqrt (span / WORKING_AREA));
    DpFrame frames[2];
    for (int i = 0; i < 2; i++) {
        const DpPlane *plane = i ? found : original;
        int columns = MAX (plane->width / step, 1), rows = MAX (plane->height / step, 1);
        frames[i] =
            (DpFrame){{0, 0, MIN (columns * step, plane->width), MIN (rows * step, plane->height)},
                      columns,
                      rows};
    }
    int width = dp_fourier_size (MAX (frames[0].width, frames[1].width));
    int height = dp_fourier_size (MAX (frames[0].height, frames[1].height));
    g_autoptr (DpTransform) whole = transform_detail (original, &frames[0], width, height);
    g_autoptr (DpTransform) part = transform_detail (found, &frames[1], width, height);
    for (gsize i = 0; i < (gsize) whole->columns * height; i++)
        whole->bins[i] *= conjf (part->bins[i]);
    dp_transform_inverse (whole);

    gsize best = 0;
    for (gsize i = 1; i < dp_plane_area (whole->plane); i++)
        if (whole->plane->data[i] > whole->plane->data[best])
            best = i;
    gsize area = dp_plane_area (whole->plane);
    dp_plane_scale (whole->plane, 1.0F / (float) area);
    const float *lags = whole->plane->data;
    *prominence = lags[best] / sqrt (dp_dot (lags, lags, area) / (double) area + 1e-12);
    int x = unwrap ((int) (best % width), width, frames[0].width, frames[1].width);
    int y = unwrap ((int) (best / width), height, frames[0].height, frames[1].height);
    return dp_placement_of_affine (&(DpAffine){1, I, -step * (x + I * y)});
}
