#include "image/colours.h"

#include "image/internal.h"

typedef struct {
    const DpRaster *rgb;
    int channel;
} Channel;

static void
fill_channel (int top, DpPlane *band, gpointer data)
{
    const Channel *source = data;
    const guint8 *from = dp_raster_row (source->rgb, top) + source->channel;
    gsize area = dp_plane_area (band);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        band->data[i] = from[3 * i];
}

gboolean
dp_colours_init (DpColours *colours, const DpImage *image, const DpArea *area, int width,
                 int height)
{
    const DpRaster *raster = dp_image_raster (image, NULL);
    g_autoptr (DpRaster) rgb = raster && dp_raster_n_colours (raster) == 3
                                   ? dp_raster_convert (raster, 3, 255, NULL)
                                   : NULL;
    *colours = (DpColours){0};
    if (!rgb)
        return FALSE;

    DpPlane *planes[3];
    for (int c = 0; c < 3; c++)
        planes[c] = dp_bands_resize_part (
            &(DpBands){rgb->width, rgb->height, fill_channel, &(Channel){rgb, c}},
            (DpSpan){area->left, area->width}, (DpSpan){area->top, area->height}, width, height,
            DP_FILTER_BICUBIC);
    for (gsize i = 0; i < dp_plane_area (planes[0]); i++) {
        float red = planes[0]->data[i], green = planes[1]->data[i], blue = planes[2]->data[i];
        float luma = green + DP_LUMA_RED * (red - green) + DP_LUMA_BLUE * (blue - green);
        planes[0]->data[i] = luma;
        planes[1]->data[i] = (blue - luma) / DP_BLUE_PER_CB;
        planes[2]->data[i] = (red - luma) / DP_RED_PER_CR;
    }
    *colours = (DpColours){planes[0], planes[1], planes[2]};
    return TRUE;
}

void
dp_colours_clear (DpColours *colours)
{
    g_clear_pointer (&colours->luma, dp_plane_free);
    g_clear_pointer (&colours->cb, dp_plane_free);
    g_clear_pointer (&colours->cr, dp_plane_free);
}
