/* The steps that change pixels' values and leave them in place. */
#include "attack/step.h"
#include "dsp/clones.h"
#include "image/bits.h"
#include "image/jpeg/jpeg.h"
#include "image/webp/webp.h"

#include <math.h>
#include <string.h>

/* A dark caption bar, which starts this far down unless it needs more room. */
#define COVER_TOP 0.8
#define COVER_LEVEL 20

DpImage *
dp_step_jpeg (const DpImage *image, const DpStep *step, GError **error)
{
    const DpRaster *raster = dp_image_raster (image, error);
    DpJpegSettings settings = {.quality = (int) step->value, .subsample = TRUE};

    if (raster && MAX (raster->width, raster->height) > DP_MAX_JPEG_SIDE)
        return dp_image_new_from_raster (dp_jpeg_round_trip (raster, &settings, error), NULL);
    g_autoptr (GBytes) file = raster ? dp_jpeg_encode (raster, &settings, error) : NULL;
    return file ? dp_jpeg_read_markers (file, &(DpLoadOptions){.max_pixels = G_MAXUINT64}, error)
                : NULL;
}

DpRaster *
dp_step_webp (const DpRaster *raster, const DpStep *step, GError **error)
{
    return dp_webp_round_trip (raster, (int) step->value, error);
}

DpRaster *
dp_step_avif (const DpRaster *raster, const DpStep *step, GError **error)
{
    g_autoptr (DpImage) bare = dp_image_new_from_raster (dp_raster_ref (raster), NULL);
    g_autoptr (DpImage) prepared =
        dp_image_prepare (bare, DP_FORMAT_AVIF, (int) step->value, FALSE, NULL, error);
    g_autoptr (DpImage) written = prepared ? dp_image_as_written (prepared, error) : NULL;

    return written ? dp_raster_ref (written->pixels) : NULL;
}

DpImage *
dp_step_bsc (const DpImage *image, const DpStep *step, GError **error)
{
    return dp_image_flip_bits (image, step->value, step->stream, error);
}

DpRaster *
dp_step_noise (const DpRaster *raster, const DpStep *step, GError **error)
{
    DpRaster *noisy = dp_raster_copy (raster, error);
    g_autofree float *noise = g_new (float, raster->width);

    for (int y = 0; noisy && y < raster->height; y++) {
        guint8 *pixel = dp_raster_row (noisy, y);
        dp_stream_gaussian (step->stream, noise, raster->width);
        for (int x = 0; x < raster->width; x++, pixel += raster->n_channels)
            for (int c = 0; c < dp_raster_n_colours (raster); c++)
                pixel[c] = dp_round_to_byte ((float) pixel[c] + (float) step->value * noise[x]);
    }
    return noisy;
}

DpRaster *
dp_step_look_up (const DpRaster *raster, const guint8 curve[256], GError **error)
{
    DpRaster *curved = dp_raster_new (raster->width, raster->height, raster->n_channels, 8, error);
    gsize n_samples = raster->stride * raster->height;
    const guint8 *in = raster->data;

    if (!curved)
        return NULL;
    guint8 *out = curved->data;
    for (gsize i = 0; i < n_samples; i++)
        out[i] = curve[in[i]];
    if (dp_raster_has_alpha (raster))
        for (gsize i = raster->n_channels - 1; i < n_samples; i += raster->n_channels)
            out[i] = in[i];
    return curved;
}

/* Takes each colour sample, as a share of white, to @gain times its @power. */
static DpRaster *
apply_curve (const DpRaster *raster, double gain, double power, GError **error)
{
    guint8 curve[256];

    for (int level = 0; level < 256; level++)
        curve[level] =
            (guint8) fmin (rint (gain * level * pow (MAX (level, 1) / 255.0, power - 1)), 255);
    return dp_step_look_up (raster, curve, error);
}

DpRaster *
dp_step_gain (const DpRaster *raster, const DpStep *step, GError **error)
{
    return apply_curve (raster, step->value, 1, error);
}

DpRaster *
dp_step_gamma (const DpRaster *raster, const DpStep *step, GError **error)
{
    return apply_curve (raster, 1, step->value, error);
}

DpRaster *
dp_step_flatten (const DpRaster *raster, const DpStep *step, GError **error)
{
    return dp_raster_convert (raster, dp_raster_n_colours (raster), (int) step->value, error);
}

DpRaster *
dp_step_cover (const DpRaster *raster, const DpStep *step, GError **error)
{
    DpRaster *covered = dp_raster_copy (raster, error);
    double top = MIN (COVER_TOP, 1 - step->value);
    int end = top < COVER_TOP ? raster->height : (int) (raster->height * (top + step->value));

    for (int y = (int) (raster->height * top); covered && y < end; y++) {
        guint8 *row = dp_raster_row (covered, y);
        memset (row, COVER_LEVEL, raster->stride);
        for (gsize x = 1; dp_raster_has_alpha (raster) && x <= (gsize) raster->width; x++)
            row[x * raster->n_channels - 1] = 255;
    }
    return covered;
}
