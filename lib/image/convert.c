/* Takes a picture from the format that it came in to the one that it is written in. */
#include "image/jpeg/jpeg.h"
#include "image/translate.h"

static DpImage *
change_format (const DpImage *image, DpFormat format, int quality, GPtrArray *notes, GError **error)
{
    const DpFormatHandler *handler = dp_format_handler (format);
    const char *name = dp_format_get_name (format);
    const DpRaster *raster = dp_image_raster (image, error);

    if (!raster)
        return NULL;
    if (image->has_inks)
        dp_note (notes, "%s has no CMYK, so the picture became RGB", name);
    if (handler->is_opaque && dp_raster_has_alpha (raster))
        dp_note (notes, "%s has no transparency, so the picture was flattened onto white", name);
    if (handler->is_8_bit && raster->depth == 16)
        dp_note (notes, "%s has 8 bits a sample, so the picture's 16 were rounded", name);
    g_autoptr (DpImage) changed = dp_image_new (
        image->width, image->height,
        dp_metadata_translate (image->metadata, format, dp_raster_n_colours (raster), notes));
    changed->pixels = dp_raster_ref (raster);
    return handler->compress ? handler->compress (changed, quality, error) : dp_image_ref (changed);
}

DpImage *
dp_image_strip (const DpImage *image, gboolean bare, GError **error)
{
    g_autoptr (DpMetadata) metadata = dp_metadata_strip (image->metadata, bare);

    if (image->jpeg)
        return dp_jpeg_image_new (image->jpeg, metadata, error);
    DpImage *stripped = dp_image_new_from_raster (dp_raster_ref (image->pixels), image);
    dp_metadata_unref (stripped->metadata);
    stripped->metadata = g_steal_pointer (&metadata);
    return stripped;
}

DpImage *
dp_image_prepare (const DpImage *image, DpFormat format, int quality, gboolean strip,
                  GPtrArray *notes, GError **error)
{
    DpFormat own = image->metadata->format;

    if (format == DP_FORMAT_SAME && (format = dp_format_get_default_output (own)) != own)
        dp_note (notes, "%s is read but not written, so the picture became a PNG",
                 dp_format_get_name (own));
    if (!dp_format_can_write (format, error))
        return NULL;
    if (quality < 0 || quality > 100)
        return dp_image_error (error, DP_ERROR_INVALID, "a JPEG's quality is 1 to 100, not %d",
                               quality);
    if (format == own && image->widening)
        dp_note (notes, "%s", image->widening);
    if (format == own && quality && image->jpeg)
        dp_note (notes, "a JPEG is not compressed again, so the quality was not applied");

    g_autoptr (DpImage) canvas =
        format == own ? dp_image_ref (image) : change_format (image, format, quality, notes, error);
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
