/* Decodes a WebP file. */
#include "image/bytes.h"
#include "image/metadata/exif.h"
#include "image/webp/webp.h"

#include <webp/demux.h>

#define RIFF_HEADER_BYTES 8
#define FORMAT_LOSSLESS 2

VP8StatusCode
dp_webp_decode_into (const guint8 *data, gsize size, const DpRaster *raster)
{
    WebPDecoderConfig config;

    if (!WebPInitDecoderConfig (&config))
        return VP8_STATUS_INVALID_PARAM;
    config.output.colorspace = dp_raster_has_alpha (raster) ? MODE_RGBA : MODE_RGB;
    config.output.is_external_memory = 1;
    config.output.u.RGBA =
        (WebPRGBABuffer){raster->data, (int) raster->stride, raster->stride * raster->height};

    /* Unlike WebPDecode, the incremental decoder leaves the rows of a truncated file. */
    WebPIDecoder *decoder = WebPIDecode (NULL, 0, &config);
    VP8StatusCode status = decoder ? WebPIUpdate (decoder, data, size) : VP8_STATUS_OUT_OF_MEMORY;
    WebPIDelete (decoder);
    return status;
}

gpointer
dp_webp_report_no_memory (GError **error)
{
    return dp_image_error (error, DP_ERROR_LIMIT, "not enough memory for the WebP codec");
}

static gboolean
read_metadata (const WebPDemuxer *demuxer, DpImage *image, GError **error)
{
    WebPChunkIterator found;

    if (WebPDemuxGetChunk (demuxer, "C2PA", 1, &found))
        dp_image_add_loss (image, DP_LOSS_SIGNATURE);
    for (DpKind kind = DP_KIND_EXIF; kind <= DP_KIND_ICC; kind++) {
        if (!WebPDemuxGetChunk (demuxer, dp_webp_chunk_name (kind), 1, &found) || !found.chunk.size)
            continue;
        if (!dp_metadata_check (image->metadata, found.chunk.size, error))
            return FALSE;
        dp_metadata_add (image->metadata, kind, FALSE,
                         (kind == DP_KIND_EXIF ? dp_exif_new : g_bytes_new) (found.chunk.bytes,
                                                                             found.chunk.size));
    }
    return TRUE;
}

/* @still is a file, or a frame of one. */
static DpImage *
decode (WebPData still, const DpLoadOptions *options, GError **error)
{
    WebPBitstreamFeatures features;

    if (WebPGetFeatures (still.bytes, still.size, &features) != VP8_STATUS_OK)
        return dp_damage_error (error, "WebP", "its header is unreadable");
    if (!dp_check_size (features.width, features.height, options, error))
        return NULL;
    g_autoptr (DpImage) image =
        dp_image_new (features.width, features.height, dp_metadata_new (DP_FORMAT_WEBP));
    image->coding.is_lossless = features.format == FORMAT_LOSSLESS;
    image->pixels =
        dp_raster_new (image->width, image->height, features.has_alpha ? 4 : 3, 8, error);
    if (!image->pixels)
        return NULL;

    VP8StatusCode status = dp_webp_decode_into (still.bytes, still.size, image->pixels);
    gboolean truncated = status == VP8_STATUS_SUSPENDED;
    if (status == VP8_STATUS_OUT_OF_MEMORY)
        return dp_webp_report_no_memory (error);
    if (status != VP8_STATUS_OK &&
        !dp_report_damage ("WebP", truncated ? "it is truncated" : "its pixels do not decode",
                           options->salvage && truncated, &image->warning, error))
        return NULL;
    return g_steal_pointer (&image);
}

static DpImage *
read_file (const WebPDemuxer *demuxer, WebPData file, const DpLoadOptions *options, GError **error)
{
    gboolean is_animated =
        demuxer && WebPDemuxGetI (demuxer, WEBP_FF_FORMAT_FLAGS) & ANIMATION_FLAG;
    gboolean is_cut = dp_read_little_endian (file.bytes + 4, 4) > file.size - RIFF_HEADER_BYTES;
    g_autofree char *warning = NULL;
    WebPIterator frame;

    if (is_cut && !dp_report_damage ("WebP", "it is truncated", options->salvage, &warning, error))
        return NULL;
    if (is_animated && !dp_report_animation ("WebP", options->salvage, &warning, error))
        return NULL;
    if (is_animated && !WebPDemuxGetFrame (demuxer, 1, &frame))
        return dp_damage_error (error, "WebP", "it has no frames");

    g_autoptr (DpImage) image = decode (is_animated ? frame.fragment : file, options, error);
    if (!image || (demuxer && !read_metadata (demuxer, image, error)))
        return NULL;
    if (!demuxer)
        dp_image_add_loss (image,
                           "the WebP's chunks are out of order, so its metadata was left out");
    if (!image->warning)
        image->warning = g_steal_pointer (&warning);
    return g_steal_pointer (&image);
}

static DpImage *
load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    WebPData data = {g_bytes_get_data (file, NULL), g_bytes_get_size (file)};
    WebPDemuxer *demuxer = WebPDemuxPartial (&data, NULL);
    DpImage *image = read_file (demuxer, data, options, error);

    WebPDemuxDelete (demuxer);
    return image;
}

const DpFormatHandler dp_webp_handler = {
    .load = load,
    .encode = dp_webp_encode,
    .default_quality = 85,
    .max_side = 16383,
    .max_bits = 8,
    .has_no_grey = TRUE,
    .is_written_on_request = TRUE,
    .kinds = DP_HOLDS_USUAL,
};
