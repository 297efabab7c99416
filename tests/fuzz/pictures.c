/* Markers, chunks and tags: whatever loads must survive painting, stripping and a change of format,
 * and what is written from a sound file must be sound. */
#include "fuzz.h"
#include "image/paint/painter.h"

#define MAX_PIXELS 4096

static void
rewrite (const DpImage *image, DpFormat format, gboolean strip)
{
    g_autoptr (DpImage) canvas = dp_image_prepare (image, format, 0, strip, NULL, NULL);

    if (!canvas)
        return;
    g_autoptr (DpPlane) change = dp_image_luma (canvas);
    for (gsize i = 0; i < dp_plane_area (change); i++)
        change->data[i] = (float) (i % 7) - 3;
    g_autoptr (DpPainter) painter = dp_painter_new_fine (canvas, strip ? change : NULL);
    g_autoptr (DpImage) painted = dp_painter_paint (painter, change, NULL);
    g_autoptr (GBytes) file = painted ? dp_image_encode (painted, DP_FORMAT_SAME, 0, NULL) : NULL;

    dp_plane_free (
        dp_painter_measure (painter, change, change->width, change->height, &(double){0}));
    if (file && !dp_image_get_warning (image)) {
        g_autoptr (GError) error = NULL;
        dp_image_free (dp_image_new_from_data (g_bytes_get_data (file, NULL),
                                               g_bytes_get_size (file), NULL, &error));
        g_assert_no_error (error);
    }
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    g_autoptr (GError) error = NULL;

    /* These codecs are slow, and have fuzzers of their own; metadata.c takes their boxes. */
    DpFormat format = dp_format_from_data (data, size);
    if (format == DP_FORMAT_HEIC || format == DP_FORMAT_AVIF || format == DP_FORMAT_JPEG_XL)
        return 0;
    /* Salvaging lets changed chunks past their checksums. */
    dp_load_options_set_salvage (options, TRUE);
    dp_load_options_set_max_pixels (options, MAX_PIXELS);
    g_autoptr (DpImage) image = dp_image_new_from_data (data, size, options, &error);
    g_assert_true (!image != !error);
    if (image) {
        rewrite (image, DP_FORMAT_PNG, size & 1);
        rewrite (image, DP_FORMAT_JPEG, size & 1);
        rewrite (image, size & 2 ? DP_FORMAT_TIFF : DP_FORMAT_WEBP, size & 1);
    }
    return 0;
}
