/* The steps that change colours and contrast, as photo editors do. */
#include "attack/step.h"
#include "dsp/clones.h"

#include <math.h>

DpRaster *
dp_step_grey (const DpRaster *raster, const DpStep *step G_GNUC_UNUSED, GError **error)
{
    return dp_raster_convert (raster, dp_raster_has_alpha (raster) ? 2 : 1, 255, error);
}

/* Takes each colour sample to @gain times its level, plus @offset. */
static DpRaster *
apply_line (const DpRaster *raster, double gain, double offset, GError **error)
{
    guint8 curve[256];

    for (int level = 0; level < 256; level++)
        curve[level] = (guint8) fmin (fmax (rint (gain * level + offset), 0), 255);
    return dp_step_look_up (raster, curve, error);
}

DpRaster *
dp_step_invert (const DpRaster *raster, const DpStep *step G_GNUC_UNUSED, GError **error)
{
    return apply_line (raster, -1, 255, error);
}

DpRaster *
dp_step_contrast (const DpRaster *raster, const DpStep *step, GError **error)
{
    g_autofree float *luma = g_new (float, raster->width);
    double sum = 0;

    for (int y = 0; y < raster->height; y++) {
        dp_raster_row_luma (raster, dp_raster_row (raster, y), luma);
        for (int x = 0; x < raster->width; x++)
            sum += luma[x];
    }
    double mean = sum / raster->width / raster->height;
    return apply_line (raster, step->value, mean * (1 - step->value), error);
}

/* Moves a pixel round the hexagon of HSV by @sixths of a turn, from 0 to 6. Its highest and lowest
 * levels stay as they are. */
static void
turn_hue (guint8 *pixel, float sixths)
{
    int red = pixel[0], green = pixel[1], blue = pixel[2];
    int high = MAX (red, MAX (green, blue)), low = MIN (red, MIN (green, blue));
    float range = (float) (high - low);

    if (high == low)
        return;
    float hue = high == red     ? 6 + (float) (green - blue) / range
                : high == green ? 2 + (float) (blue - red) / range
                                : 4 + (float) (red - green) / range;
    for (int c = 0; c < 3; c++) {
        float place = hue + sixths + (float) (5 - 2 * c);
        place -= (float) (6 * (int) (place / 6));
        float fall = MIN (place, 4 - place);
        pixel[c] = dp_round_to_byte ((float) high - range * CLAMP (fall, 0, 1));
    }
}

DpRaster *
dp_step_hue (const DpRaster *raster, const DpStep *step, GError **error)
{
    if (dp_raster_n_colours (raster) == 1)
        return dp_raster_ref (raster);

    DpRaster *turned = dp_raster_copy (raster, error);
    float sixths = (float) (6 * (step->value - floor (step->value)));
    for (gsize i = 0; turned && i < raster->stride * raster->height; i += raster->n_channels)
        turn_hue (turned->data + i, sixths);
    return turned;
}
