/* From the format that a picture came in to the one that it is written in. */
#include "image/jpeg/jpeg.h"
#include "image/png/png.h"

/* High, because the loss of becoming a JPEG counts against a mark's PSNR. */
#define DEFAULT_QUALITY 95
#define FULL_CHROMA_QUALITY 90

static DpImage *
become_jpeg (const DpImage *image, int quality, GPtrArray *notes, GError **error)
{
    const DpRaster *raster = image->pixels;
    DpJpegSettings settings = {quality, .subsample = quality < FULL_CHROMA_QUALITY,
                               .optimise = TRUE};
    g_autoptr (GBytes) file = dp_jpeg_encode (raster, &settings, error);

    if (!file)
        return NULL;
    if (dp_raster_has_alpha (raster))
        dp_note (notes, "JPEG has no transparency, so the picture was flattened onto white");
    if (raster->depth == 16)
        dp_note (notes, "JPEG has 8 bits a sample, so the picture's 16 were rounded");
    g_autoptr (DpMetadata) metadata = dp_metadata_translate (image->metadata, DP_FORMAT_JPEG,
                                                             dp_raster_n_colours (raster), notes);
    return dp_jpeg_image_new (file, metadata, error);
}

static DpImage *
become_png (const DpImage *image, GPtrArray *notes, GError **error)
{
    const DpRaster *raster = dp_image_raster (image, error);

    if (!raster)
        return NULL;
    if (image->has_inks)
        dp_note (notes, "PNG has no CMYK, so the picture became RGB");
    DpImage *png = dp_image_new (image->width, image->height,
                                 dp_metadata_translate (image->metadata, DP_FORMAT_PNG,
                                                        dp_raster_n_colours (raster), notes));
    png->pixels = dp_raster_ref (raster);
    return png;
}

static DpImage *
become (const DpImage *image, DpFormat format, int quality, GPtrArray *notes, GError **error)
{
    if (format == DP_FORMAT_SAME) {
        format = image->jpeg ? DP_FORMAT_JPEG : DP_FORMAT_PNG;
        if (image->format == DP_FORMAT_WEBP)
            dp_note (notes, "WebP is read but not written, so the picture became a PNG");
    }
    if (format != DP_FORMAT_PNG && format != DP_FORMAT_JPEG) {
        g_set_error_literal (
            error, DP_ERROR, DP_ERROR_UNSUPPORTED,
            "only PNG and JPEG are written; choose one, and convert it afterwards");
        return NULL;
    }
    if (quality < 0 || quality > 100) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "a JPEG's quality is 1 to 100, not %d",
                     quality);
        return NULL;
    }
    if (format == image->format) {
        if (image->widening)
            dp_note (notes, image->widening);
        if (quality && image->jpeg)
            dp_note (notes, "a JPEG is not compressed again, so the quality was not applied");
        return dp_image_ref (image);
    }
    if (format == DP_FORMAT_JPEG)
        return become_jpeg (image, quality ? quality : DEFAULT_QUALITY, notes, error);
    return become_png (image, notes, error);
}

DpImage *
dp_image_prepare (const DpImage *image, DpFormat format, int quality, gboolean strip,
                  GPtrArray *notes, GError **error)
{
    g_autoptr (DpImage) converted = become (image, format, quality, notes, error);

    if (!converted || !strip)
        return g_steal_pointer (&converted);
    if (converted->metadata->mpf_distance && converted->metadata->trailer)
        dp_note (notes, "the gain map or second picture was stripped with the metadata");
    g_autoptr (DpMetadata) stripped = dp_metadata_strip (converted->metadata, FALSE);
    return dp_image_with_metadata (converted, stripped, error);
}

GBytes *
dp_image_encode (const DpImage *image, DpFormat format, int quality, GError **error)
{
    g_autoptr (DpImage) converted = become (image, format, quality, NULL, error);

    if (!converted)
        return NULL;
    return converted->jpeg ? g_bytes_ref (converted->jpeg) : dp_png_encode (converted, error);
}
