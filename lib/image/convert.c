/* Takes a picture from the format that it came in to the one that it is written in. */
#include "image/jpeg/jpeg.h"
#include "image/metadata/translate.h"

static DpImage *
change_format (const DpImage *image, DpFormat format, int quality, GPtrArray *notes, GError **error)
{
    const DpFormatHandler *handler = dp_format_handler (format);
    const char *name = dp_format_get_name (format);
    const DpRaster *raster = dp_image_raster (image, error);

    if (!raster)
        return NULL;
    int bits = image->coding.bits ? image->coding.bits : raster->depth;
    int n_colours = handler->has_no_grey ? 3 : dp_raster_n_colours (raster);
    if (image->has_inks || image->coding.inks)
        dp_note (notes, "CMYK is kept only in the same format, so the picture became RGB");
    if (handler->is_opaque && dp_raster_has_alpha (raster))
        dp_note (notes, "%s has no transparency, so the picture was flattened onto white", name);
    if (handler->max_bits && bits > handler->max_bits) {
        int fewer = handler->deep_bits ? handler->deep_bits : handler->max_bits;
        dp_note (notes, "%s is written with %d bits a sample, so the picture's %d were rounded",
                 name, fewer, bits);
        bits = fewer;
    }
    if (n_colours > dp_raster_n_colours (raster))
        dp_note (notes, "%s has no grey pictures, so this one became RGB", name);

    g_autoptr (DpImage) changed =
        dp_image_new (image->width, image->height,
                      dp_metadata_translate (image->metadata, format, n_colours, notes));
    changed->coding.bits = bits;
    changed->coding.chroma = image->coding.chroma;
    /* A codec that takes bytes gets them now, so that the painter works on what is written. */
    changed->pixels = handler->max_bits == 8 && !handler->compress
                          ? dp_raster_convert (raster, raster->n_channels, 255, error)
                          : dp_raster_ref (raster);
    if (!changed->pixels)
        return NULL;
    return handler->compress ? handler->compress (changed, quality, error) : dp_image_ref (changed);
}

DpImage *
dp_image_strip (const DpImage *image, gboolean bare, GError **error)
{
    g_autoptr (DpMetadata) metadata = dp_metadata_strip (image->metadata, bare);

    /* A damaged JPEG may not decode once its segments have moved. */
    if (image->jpeg) {
        g_autoptr (DpImage) joined = dp_jpeg_image_new (image->jpeg, metadata, error);
        return joined && dp_image_decode_luma (joined, error) ? g_steal_pointer (&joined) : NULL;
    }
    DpImage *stripped = dp_image_new_from_raster (dp_raster_ref (image->pixels), image);
    dp_metadata_unref (stripped->metadata);
    stripped->metadata = g_steal_pointer (&metadata);
    return stripped;
}

static gboolean
check_request (const DpImage *image, DpFormat format, int quality, GError **error)
{
    if (!dp_format_can_write (format, error))
        return FALSE;
    int max_side = dp_format_handler (format)->max_side;
    if (max_side && MAX (image->width, image->height) > max_side)
        return dp_image_fail (
            error, DP_ERROR_UNSUPPORTED,
            "%dx%d pixels are past the limit of %d a side for writing %s; try PNG", image->width,
            image->height, max_side, dp_format_get_name (format));
    return (quality >= 0 && quality <= 100) ||
           dp_image_fail (error, DP_ERROR_INVALID, "a quality is 1 to 100, not %d", quality);
}

static void
note_changes (const DpImage *image, DpFormat format, int quality, gboolean strip, GPtrArray *notes)
{
    const DpFormatHandler *handler = dp_format_handler (format);
    gboolean stays = format == image->metadata->format;

    for (guint i = 0; image->losses && i < image->losses->len; i++)
        dp_note (notes, "%s", (const char *) image->losses->pdata[i]);
    if (stays && image->widening)
        dp_note (notes, "%s", image->widening);
    if (stays && quality && image->jpeg)
        dp_note (notes, "a JPEG is not compressed again, so the quality was not applied");
    if (stays && !strip && notes && handler->warn)
        handler->warn (image, notes);
}

DpImage *
dp_image_prepare (const DpImage *image, DpFormat format, int quality, gboolean strip,
                  GPtrArray *notes, GError **error)
{
    DpFormat own = image->metadata->format;

    /* A picture that has a quality was prepared for its format before. */
    if (format == DP_FORMAT_SAME && image->coding.quality)
        format = own;
    if (format == DP_FORMAT_SAME && (format = dp_format_get_default_output (own)) != own)
        dp_note (notes, "%s is %s, so the picture became a PNG", dp_format_get_name (own),
                 dp_format_can_write (own, NULL) ? "written only on request"
                                                 : "read but not written");
    if (!check_request (image, format, quality, error))
        return NULL;
    note_changes (image, format, quality, strip, notes);

    g_autoptr (DpImage) changed =
        format == own ? dp_image_ref (image) : change_format (image, format, quality, notes, error);
    g_autoptr (DpImage) canvas = changed ? dp_image_with_quality (changed, quality) : NULL;
    if (canvas && dp_format_handler (format)->foretell)
        dp_format_handler (format)->foretell (canvas, notes);
    if (!canvas || !strip)
        return g_steal_pointer (&canvas);
    if (canvas->metadata->mpf_distance && canvas->metadata->trailer)
        dp_note (notes, "the gain map or second picture was stripped with the metadata");
    return dp_image_strip (canvas, FALSE, error);
}

GBytes *
dp_image_encode (const DpImage *image, DpFormat format, int quality, GError **error)
{
    g_autoptr (DpImage) prepared = dp_image_prepare (image, format, quality, FALSE, NULL, error);
    return prepared ? dp_format_handler (prepared->metadata->format)->encode (prepared, error)
                    : NULL;
}
