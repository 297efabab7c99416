#include "extract/scene.h"

#include "base/stream.h"
#include "dsp/clones.h"
#include "dsp/resample.h"

/* Noise of about unit size, in blobs @grain samples across. */
static DpPlane *
make_blobs (DpStream *stream, int width, int height, int grain)
{
    g_autoptr (DpPlane) coarse = dp_plane_new (width / grain + 2, height / grain + 2);
    for (gsize i = 0; i < dp_plane_area (coarse); i++)
        coarse->data[i] = 3.5F * (dp_stream_uniform (stream) - 0.5F);
    return dp_plane_resize (coarse, width, height, DP_FILTER_BICUBIC);
}

DpPlane *
make_photo (int width, int height, guint seed)
{
    DpStream stream;
    dp_stream_init_public (&stream, seed, "photo", 0);
    DpPlane *luma = dp_plane_new (width, height);
    for (int grain = 2; grain < 40; grain *= 3) {
        g_autoptr (DpPlane) blobs = make_blobs (&stream, width, height, grain);
        dp_plane_add (luma, blobs, 1);
    }

    g_autoptr (DpPlane) roughness = make_blobs (&stream, width, height, 90);
    g_autoptr (DpPlane) light = make_blobs (&stream, width, height, 130);
    for (gsize i = 0; i < dp_plane_area (luma); i++) {
        float contrast = CLAMP (3.5F + 4 * roughness->data[i], 0.7F, 10);
        float edge = light->data[i] > 0 ? 15 : -15;
        luma->data[i] = 120 + 20 * light->data[i] + edge + contrast * luma->data[i];
    }
    return luma;
}

DpPlane *
make_page (int width, int height, guint seed)
{
    DpStream stream;
    dp_stream_init_public (&stream, seed, "page", 0);
    g_autoptr (DpPlane) strokes = make_blobs (&stream, width, height, 2);
    DpPlane *luma = dp_plane_new (width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            gboolean in_word =
                y % 28 < 9 && (x + y / 28 * 17) % 61 > 12 && x > 40 && x < width - 40;
            dp_plane_row (luma, y)[x] = in_word && dp_plane_row (strokes, y)[x] > 0.4F ? 30 : 255;
        }
    return luma;
}

DpImage *
take_picture (DpPlane *luma)
{
    g_autofree guint8 *pixels = g_malloc (dp_plane_area (luma));
    for (gsize i = 0; i < dp_plane_area (luma); i++)
        pixels[i] = dp_round_to_byte (luma->data[i]);
    DpImage *image =
        dp_image_new_from_pixels (pixels, luma->width, luma->height, 1, luma->width, NULL);
    g_assert_nonnull (image);
    dp_plane_free (luma);
    return image;
}

DpSearch
search_tiles (const DpImage *image, const DpKey *key)
{
    g_autoptr (DpPlanes) planes = dp_planes_new (image);
    DpSearch search = {planes, key, .n_threads = 1};
    dp_search_layout (&search, DP_LAYOUT_TILED);
    g_assert_no_error (search.error);
    return search;
}
