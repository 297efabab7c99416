/* The steps that resample or cut a picture. */
#include "attack/step.h"

#include <math.h>
#include <string.h>

/* The shares of what a crop removes that come off the top and the left. */
#define CROP_TOP 0.37
#define CROP_LEFT 0.61

DpRaster *
dp_step_new_raster (const DpRaster *source, const DpStep *step, double width, double height,
                    GError **error)
{
    double max_pixels = MAX (DP_DEFAULT_MAX_PIXELS, (double) source->width * source->height);

    if (width < 1 || height < 1)
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "the %s step would leave nothing of %dx%d pixels; use a larger value",
                     step->type->name, source->width, source->height);
    else if (width * height > max_pixels || MAX (width, height) > DP_MAX_SIDE)
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT,
                     "the %s step would make %.0fx%.0f pixels, past the limit of %d megapixels and "
                     "%d a side; use a smaller value or picture",
                     step->type->name, width, height, DP_DEFAULT_MAX_PIXELS / 1000000, DP_MAX_SIDE);
    else
        return dp_raster_new ((int) width, (int) height, source->n_channels, 8, error);
    return NULL;
}

static void
weigh_by_alpha (const DpRaster *raster, gboolean undo)
{
    int n_colours = dp_raster_n_colours (raster);
    guint8 *end = dp_raster_row (raster, raster->height);

    for (guint8 *pixel = raster->data; pixel < end; pixel += raster->n_channels) {
        int alpha = pixel[n_colours];
        for (int c = 0; alpha < 255 && c < n_colours; c++)
            pixel[c] = (guint8) (undo ? MIN ((pixel[c] * 255 + alpha / 2) / MAX (alpha, 1), 255)
                                      : (pixel[c] * alpha + 127) / 255);
    }
}

DpRaster *
dp_step_mix (const DpRaster *raster, const DpStep *step, DpMixer mixer, double width, double height,
             GError **error)
{
    g_autoptr (DpRaster) mixed = dp_step_new_raster (raster, step, width, height, error);

    if (!mixed)
        return NULL;
    if (!dp_raster_has_alpha (raster)) {
        mixer (raster, mixed, step);
        return g_steal_pointer (&mixed);
    }
    g_autoptr (DpRaster) weighted = dp_raster_copy (raster, error);
    if (!weighted)
        return NULL;
    weigh_by_alpha (weighted, FALSE);
    mixer (weighted, mixed, step);
    weigh_by_alpha (mixed, TRUE);
    return g_steal_pointer (&mixed);
}

static void
mix_resized (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);
    dp_samples_resize (&in, &out, step->filter);
}

static void
mix_blurred (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);
    dp_samples_blur (&in, &out, step->value);
}

DpRaster *
dp_step_blur (const DpRaster *raster, const DpStep *step, GError **error)
{
    return dp_step_mix (raster, step, mix_blurred, raster->width, raster->height, error);
}

/* The deviation is the one that torchvision and OpenCV choose for a kernel of that size. */
static void
mix_smoothed (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);
    dp_samples_blur_within (&in, &out, 0.15 * step->value + 0.35, (int) step->value / 2);
}

DpRaster *
dp_step_smooth (const DpRaster *raster, const DpStep *step, GError **error)
{
    return dp_step_mix (raster, step, mix_smoothed, raster->width, raster->height, error);
}

DpRaster *
dp_step_resize (const DpRaster *raster, const DpStep *step, GError **error)
{
    return dp_step_mix (raster, step, mix_resized, round (raster->width * step->value),
                        round (raster->height * step->value), error);
}

DpRaster *
dp_step_stretch (const DpRaster *raster, const DpStep *step, GError **error)
{
    return dp_step_mix (raster, step, mix_resized, round (raster->width * step->value),
                        raster->height, error);
}

DpRaster *
dp_step_fit (const DpRaster *raster, const DpStep *step, GError **error)
{
    double factor = step->value / MAX (raster->width, raster->height);

    if (factor >= 1)
        return dp_raster_ref (raster);
    return dp_step_mix (raster, step, mix_resized, fmax (round (raster->width * factor), 1),
                        fmax (round (raster->height * factor), 1), error);
}

/* Keeps @side of each side. Of what is lost, @left_share and @top_share come off those edges. */
static DpRaster *
cut (const DpRaster *raster, const DpStep *step, double side, double left_share, double top_share,
     GError **error)
{
    int top = (int) (raster->height * (1 - side) * top_share);
    gsize left = (gsize) (raster->width * (1 - side) * left_share);
    DpRaster *cropped = dp_step_new_raster (raster, step, floor (raster->width * side),
                                            floor (raster->height * side), error);

    for (int y = 0; cropped && y < cropped->height; y++)
        memcpy (dp_raster_row (cropped, y),
                dp_raster_row (raster, top + y) + left * raster->n_channels, cropped->stride);
    return cropped;
}

DpRaster *
dp_step_crop (const DpRaster *raster, const DpStep *step, GError **error)
{
    return cut (raster, step, sqrt (step->value), CROP_LEFT, CROP_TOP, error);
}

DpRaster *
dp_step_cutout (const DpRaster *raster, const DpStep *step, GError **error)
{
    double left_share = dp_stream_uniform (step->stream);
    return cut (raster, step, step->value, left_share, dp_stream_uniform (step->stream), error);
}
