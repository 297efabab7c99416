/* Encodes a WebP file. */
#include "image/webp/webp.h"

#include <webp/encode.h>
#include <webp/mux.h>

/* Without loss, greater efforts take several times as long, and each attempt at a mark is encoded.
 */
#define LOSSLESS_LEVEL 2

static WebPEncodingError
encode_pixels (const DpRaster *raster, int quality, WebPMemoryWriter *file)
{
    WebPConfig config;
    WebPPicture picture;

    if (!WebPConfigPreset (&config, WEBP_PRESET_DEFAULT, (float) quality) ||
        !WebPPictureInit (&picture))
        return VP8_ENC_ERROR_INVALID_CONFIGURATION;
    if (quality == 100)
        WebPConfigLosslessPreset (&config, LOSSLESS_LEVEL);
    /* A mark's budget counts the squared error, which is least with one step for all parts. */
    config.sns_strength = 0;
    config.exact = config.lossless;
    picture.use_argb = config.lossless;
    picture.width = raster->width;
    picture.height = raster->height;
    picture.writer = WebPMemoryWrite;
    picture.custom_ptr = file;

    gboolean done = (dp_raster_has_alpha (raster) ? WebPPictureImportRGBA : WebPPictureImportRGB) (
                        &picture, raster->data, (int) raster->stride) &&
                    WebPEncode (&config, &picture);
    WebPPictureFree (&picture);
    return done                 ? VP8_ENC_OK
           : picture.error_code ? picture.error_code
                                : VP8_ENC_ERROR_OUT_OF_MEMORY;
}

static GBytes *
add_metadata (const WebPMemoryWriter *bare, const DpMetadata *metadata, GError **error)
{
    WebPMux *mux = WebPMuxCreate (&(WebPData){bare->mem, bare->size}, 0);
    gboolean done = mux != NULL;
    WebPData file = {0};

    for (DpKind kind = DP_KIND_EXIF; done && kind <= DP_KIND_ICC; kind++) {
        GBytes *content = dp_metadata_find (metadata, kind);
        if (content)
            done = WebPMuxSetChunk (
                       mux, dp_webp_chunk_name (kind),
                       &(WebPData){g_bytes_get_data (content, NULL), g_bytes_get_size (content)},
                       0) == WEBP_MUX_OK;
    }
    done = done && WebPMuxAssemble (mux, &file) == WEBP_MUX_OK;
    WebPMuxDelete (mux);
    return done
               ? g_bytes_new_with_free_func (file.bytes, file.size, WebPFree, (gpointer) file.bytes)
               : dp_webp_report_no_memory (error);
}

GBytes *
dp_webp_encode (const DpImage *image, GError **error)
{
    g_autoptr (DpRaster) raster =
        dp_raster_convert (image->pixels, 3 + dp_raster_has_alpha (image->pixels), 255, error);
    GBytes *file = NULL;
    WebPMemoryWriter bare;

    if (!raster)
        return NULL;
    WebPMemoryWriterInit (&bare);
    WebPEncodingError code = encode_pixels (raster, image->coding.quality, &bare);
    if (code == VP8_ENC_OK)
        file = add_metadata (&bare, image->metadata, error);
    else if (code == VP8_ENC_ERROR_PARTITION0_OVERFLOW || code == VP8_ENC_ERROR_PARTITION_OVERFLOW)
        dp_image_error (error, DP_ERROR_UNSUPPORTED,
                        "the picture has too much detail for one WebP; try PNG");
    else
        dp_webp_report_no_memory (error);
    WebPMemoryWriterClear (&bare);
    return file;
}
