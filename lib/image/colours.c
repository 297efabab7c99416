#include "image/colours.h"

#include "image/internal.h"
#include "image/jpeg/jpeg.h"

/* libjpeg shrinks by up to this much as it decodes, which is far quicker and takes less memory. It
 * is left this many samples to each that is wanted. */
#define MOST_DIVISOR 8
#define OVERSAMPLING 1.5

static int
choose_divisor (const DpImage *image, double scale)
{
    int divisor = 1;
    while (image->jpeg && divisor < MOST_DIVISOR && 2 * divisor * OVERSAMPLING * scale <= 1)
        divisor *= 2;
    return divisor;
}

/* Gives the picture in RGB, with its sides divided by @divisor; or NULL. */
static DpRaster *
decode (const DpImage *image, int divisor)
{
    g_autoptr (DpRaster) shrunk = divisor > 1 ? dp_jpeg_decode_shrunk (image->jpeg, divisor) : NULL;
    const DpRaster *raster = divisor > 1 ? shrunk : dp_image_raster (image, NULL);
    return raster && dp_raster_n_colours (raster) == 3 ? dp_raster_convert (raster, 3, 255, NULL)
                                                       : NULL;
}

gboolean
dp_colours_init (DpColours *colours, const DpImage *image, const DpArea *area, int width,
                 int height)
{
    int divisor =
        choose_divisor (image, MAX ((double) width / area->width, (double) height / area->height));
    g_autoptr (DpRaster) rgb = decode (image, divisor);
    *colours = (DpColours){0};
    if (!rgb)
        return FALSE;

    double scale = 1.0 / divisor;
    g_autoptr (DpPlane) resized = dp_plane_new (3 * width, height);
    DpSamples from = dp_raster_samples (rgb);
    dp_samples_resize_part (&from, (DpSpan){scale * area->left, scale * area->width},
                            (DpSpan){scale * area->top, scale * area->height},
                            &(DpSamples){width, height, 3, TRUE, resized->data}, DP_FILTER_BICUBIC);
    *colours = (DpColours){dp_plane_new (width, height), dp_plane_new (width, height),
                           dp_plane_new (width, height)};
    for (gsize i = 0; i < dp_plane_area (colours->luma); i++) {
        const float *pixel = resized->data + 3 * i;
        float red = pixel[0], green = pixel[1], blue = pixel[2];
        float luma = green + DP_LUMA_RED * (red - green) + DP_LUMA_BLUE * (blue - green);
        colours->luma->data[i] = luma;
        colours->cb->data[i] = (blue - luma) / DP_BLUE_PER_CB;
        colours->cr->data[i] = (red - luma) / DP_RED_PER_CR;
    }
    return TRUE;
}

void
dp_colours_clear (DpColours *colours)
{
    g_clear_pointer (&colours->luma, dp_plane_free);
    g_clear_pointer (&colours->cb, dp_plane_free);
    g_clear_pointer (&colours->cr, dp_plane_free);
}
