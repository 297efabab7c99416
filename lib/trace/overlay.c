#include "trace/overlay.h"

#include "dsp/clones.h"

#include <math.h>

#define LONGEST_SIDE 900.0
/* How much of its contrast the original keeps, and the level that it fades to. */
#define PALE_CONTRAST 0.35F
#define PALE_LEVEL 235.0F
/* The shares at which the tint begins, and at which it is full. */
#define FAINT_SHARE 0.1F
#define FULL_SHARE 0.6F

static const float tint[3] = {226, 74, 22};

static DpFrame
frame_whole (const DpImage *image)
{
    DpArea area = {0, 0, (int) dp_image_get_width (image), (int) dp_image_get_height (image)};
    return dp_frame_of_area (&area, MIN (1, LONGEST_SIDE / MAX (area.width, area.height)));
}

static guint8 *
draw_pale (const DpImage *original, const DpFrame *whole)
{
    DpBands bands = dp_image_luma_bands (original);
    g_autoptr (DpPlane) luma =
        dp_bands_resize (&bands, whole->width, whole->height, DP_FILTER_BICUBIC);
    guint8 *pixels = g_new0 (guint8, 3 * dp_plane_area (luma));
    for (gsize i = 0; i < 3 * dp_plane_area (luma); i++)
        pixels[i] =
            dp_round_to_byte (PALE_LEVEL + PALE_CONTRAST * (luma->data[i / 3] - PALE_LEVEL));
    return pixels;
}

static DpImage *
make_image (const guint8 *pixels, const DpFrame *whole, GError **error)
{
    return dp_image_new_from_pixels (pixels, whole->width, whole->height, 3,
                                     3 * (gsize) whole->width, error);
}

DpImage *
dp_overlay_found (const DpImage *original, const DpImage *found, const DpPlacement *placement,
                  GError **error)
{
    g_autoptr (GBytes) bytes = dp_image_to_pixels (found, 3, error);
    if (!bytes)
        return NULL;
    const guint8 *colours = g_bytes_get_data (bytes, NULL);
    DpFrame whole = frame_whole (original);
    g_autofree guint8 *pixels = draw_pale (original, &whole);
    g_autoptr (DpPlane) plane =
        dp_plane_new ((int) dp_image_get_width (found), (int) dp_image_get_height (found));
    for (int channel = 0; channel < 3; channel++) {
        for (gsize i = 0; i < dp_plane_area (plane); i++)
            plane->data[i] = colours[3 * i + channel];
        g_auto (DpSource) source = dp_source_new (placement, &whole, plane);
        g_autoptr (DpPlane) seen = NULL;
        g_autoptr (DpPlane) pulled = dp_source_pull (&source, placement, &seen);
        for (gsize i = 0; i < dp_plane_area (pulled); i++)
            if (seen->data[i] > 0)
                pixels[3 * i + channel] = dp_round_to_byte (pulled->data[i]);
    }
    return make_image (pixels, &whole, error);
}

DpImage *
dp_overlay_map (const DpImage *original, const DpFrame *frame, const DpPlane *map, GError **error)
{
    DpFrame whole = frame_whole (original);
    g_autofree guint8 *pixels = draw_pale (original, &whole);
    double scale = (double) whole.width / whole.area.width;
    DpFrame part = dp_frame_of_area (&frame->area, scale);
    int left = (int) (frame->area.left * scale), top = (int) (frame->area.top * scale);
    g_autoptr (DpPlane) shares = dp_plane_resize (map, part.width, part.height, DP_FILTER_BILINEAR);
    for (int y = 0; y < MIN (part.height, whole.height - top); y++)
        for (int x = 0; x < MIN (part.width, whole.width - left); x++) {
            float share = (dp_plane_row (shares, y)[x] - FAINT_SHARE) / (FULL_SHARE - FAINT_SHARE);
            float cover = 0.8F * CLAMP (share, 0, 1);
            guint8 *pixel = pixels + 3 * ((gsize) (top + y) * whole.width + left + x);
            for (int c = 0; c < 3; c++)
                pixel[c] = dp_round_to_byte (pixel[c] * (1 + cover * (tint[c] / PALE_LEVEL - 1)));
        }
    return make_image (pixels, &whole, error);
}
