/* CMYK pixels. A colour shows as what its own ink and the black one leave of the paper. */
#include "image/tiff/tiff.h"

#include <math.h>

/* Under other ink a change shows less, so it is made larger, but at most twice as large. */
#define LEAST_PAPER 0.5F

static int
colour_of (int ink, int black, int max)
{
    return dp_sample_scale (max - ink, max, max - black);
}

DpRaster *
dp_inks_to_rgb (const DpRaster *inks, GError **error)
{
    gsize n = inks->n_channels;
    DpRaster *rgb = dp_raster_new (inks->width, inks->height, (int) n - 1, inks->depth, error);
    int depth = inks->depth, max = dp_sample_max (depth);

    for (gsize i = 0; rgb && i < (gsize) inks->width * inks->height; i++)
        for (gsize c = 0; c < n - 1; c++)
            dp_sample_set (rgb->data, (n - 1) * i + c, depth,
                           c == 3 ? dp_sample_get (inks->data, n * i + 4, depth)
                                  : colour_of (dp_sample_get (inks->data, n * i + c, depth),
                                               dp_sample_get (inks->data, n * i + 3, depth), max));
    return rgb;
}

/* The coloured inks take the change. What they cannot, as where one is absent or the black is deep,
 * goes to the black ink, if there is any. */
static void
follow_pixel (int *inks, const int *wanted, int max)
{
    static const float weights[3] = {DP_LUMA_RED, DP_LUMA_GREEN, DP_LUMA_BLUE};
    float paper = MAX (1 - (float) inks[3] / (float) max, LEAST_PAPER), missing = 0, bare = 0;

    for (int c = 0; c < 3; c++) {
        float change = (float) (wanted[c] - colour_of (inks[c], inks[3], max));
        inks[c] = CLAMP (inks[c] - (int) lrintf (change / paper), 0, max);
        missing += weights[c] * (float) (wanted[c] - colour_of (inks[c], inks[3], max));
        bare += weights[c] * (1 - (float) inks[c] / (float) max);
    }
    if (inks[3])
        inks[3] = CLAMP (inks[3] - (int) lrintf (missing / MAX (bare, LEAST_PAPER)), 0, max);
}

void
dp_inks_follow (const DpRaster *inks, const DpRaster *rgb, int y, guint8 *out)
{
    int depth = inks->depth;
    gsize n = inks->n_channels;

    for (gsize x = 0; x < (gsize) inks->width; x++) {
        int pixel[5] = {0}, wanted[3];
        for (gsize c = 0; c < n; c++)
            pixel[c] = dp_sample_get (dp_raster_row (inks, y), n * x + c, depth);
        for (gsize c = 0; c < 3; c++)
            wanted[c] = dp_sample_get (dp_raster_row (rgb, y), (n - 1) * x + c, depth);
        follow_pixel (pixel, wanted, dp_sample_max (depth));
        for (gsize c = 0; c < n; c++)
            dp_sample_set (out, n * x + c, depth, pixel[c]);
    }
}
