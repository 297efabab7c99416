/* Encodes a JPEG XL file. */
#include "base/memory.h"
#include "image/buffer.h"
#include "image/jxl/library.h"

/* libjxl aborts when memory runs out, so this much is checked for beforehand. */
#define BYTES_PER_PIXEL 120
#define OUTPUT_STEP_BYTES 262144
/* Greater efforts take several times as long, and each attempt at a mark is encoded. */
#define EFFORT 3

/* This is cjxl's scale, on which 90 is the distance 1. */
static float
distance_of (int quality)
{
    return 0.1F + (float) (100 - quality) * 0.09F;
}

static gboolean
colours_from_cicp (const guint8 *cicp, JxlColorEncoding *colours)
{
    int primaries = cicp[DP_CICP_PRIMARIES], transfer = cicp[DP_CICP_TRANSFER];
    gboolean is_hdr = transfer == JXL_TRANSFER_FUNCTION_PQ || transfer == JXL_TRANSFER_FUNCTION_HLG;

    if (primaries == DP_CICP_BT2020 || primaries == JXL_PRIMARIES_P3 || primaries == DP_CICP_P3_D65)
        colours->primaries = primaries == DP_CICP_BT2020 ? JXL_PRIMARIES_2100 : JXL_PRIMARIES_P3;
    if (primaries == JXL_PRIMARIES_P3)
        colours->white_point = JXL_WHITE_POINT_DCI;
    if (is_hdr || transfer == JXL_TRANSFER_FUNCTION_LINEAR ||
        transfer == JXL_TRANSFER_FUNCTION_DCI || transfer == JXL_TRANSFER_FUNCTION_709)
        colours->transfer_function = transfer;
    return is_hdr;
}

/* Sets the colours by name, or returns the profile that has to stand for them. */
static GBytes *
choose_colours (const DpImage *image, DpJxlHeader *header)
{
    GBytes *own = dp_metadata_find (image->metadata, DP_RECORD_HEADER);
    GBytes *cicp = dp_metadata_find (image->metadata, DP_KIND_CICP);

    if (own) {
        *header = *(const DpJxlHeader *) g_bytes_get_data (own, NULL);
        return NULL;
    }
    dp_jxl.JxlColorEncodingSetToSRGB (&header->colours, dp_raster_n_colours (image->pixels) == 1);
    if (cicp && colours_from_cicp (g_bytes_get_data (cicp, NULL), &header->colours))
        return NULL;
    return dp_metadata_find (image->metadata, DP_KIND_ICC);
}

/* A picture with a profile stays in its own colours: from the codec's, libjxl decodes to sRGB. */
static gboolean
add_header (JxlEncoder *encoder, const DpImage *image)
{
    const DpRaster *raster = image->pixels;
    DpJxlHeader header = {0};
    GBytes *profile = choose_colours (image, &header);
    JxlBasicInfo info;

    dp_jxl.JxlEncoderInitBasicInfo (&info);
    info.xsize = raster->width;
    info.ysize = raster->height;
    info.bits_per_sample = image->coding.bits ? image->coding.bits : raster->depth;
    info.num_color_channels = dp_raster_n_colours (raster);
    info.num_extra_channels = dp_raster_has_alpha (raster);
    info.alpha_bits = dp_raster_has_alpha (raster) ? info.bits_per_sample : 0;
    info.orientation = MAX (image->metadata->orientation, 1);
    info.intensity_target = header.intensity_target;
    info.uses_original_profile = profile || image->coding.quality == 100;
    if (dp_jxl.JxlEncoderSetBasicInfo (encoder, &info) != JXL_ENC_SUCCESS)
        return FALSE;
    return (profile
                ? dp_jxl.JxlEncoderSetICCProfile (encoder, g_bytes_get_data (profile, NULL),
                                                  g_bytes_get_size (profile))
                : dp_jxl.JxlEncoderSetColorEncoding (encoder, &header.colours)) == JXL_ENC_SUCCESS;
}

/* EXIF data starts with the offset of its header. */
static gboolean
add_box (JxlEncoder *encoder, const DpImage *image, DpKind kind, const char *name)
{
    GBytes *content = dp_metadata_find (image->metadata, kind);
    g_auto (DpBuffer) box = {0};

    if (!content)
        return TRUE;
    dp_buffer_append (&box, "\0\0\0", kind == DP_KIND_EXIF ? 4 : 0);
    dp_buffer_append_bytes (&box, content);
    return !box.failed && dp_jxl.JxlEncoderAddBox (encoder, name, box.data, box.size, JXL_FALSE) ==
                              JXL_ENC_SUCCESS;
}

static gboolean
add_frame (JxlEncoder *encoder, const DpImage *image)
{
    JxlEncoderFrameSettings *settings = dp_jxl.JxlEncoderFrameSettingsCreate (encoder, NULL);
    const DpRaster *raster = image->pixels;
    JxlPixelFormat format = dp_jxl_pixel_format (raster);
    int quality = image->coding.quality;

    dp_jxl.JxlEncoderFrameSettingsSetOption (settings, JXL_ENC_FRAME_SETTING_EFFORT, EFFORT);
    if (quality == 100)
        dp_jxl.JxlEncoderSetFrameLossless (settings, JXL_TRUE);
    else
        dp_jxl.JxlEncoderSetFrameDistance (settings, distance_of (quality));
    return dp_jxl.JxlEncoderAddImageFrame (settings, &format, raster->data,
                                           raster->stride * raster->height) == JXL_ENC_SUCCESS;
}

static gboolean
write_file (JxlEncoder *encoder, const DpImage *image, DpBuffer *file)
{
    JxlEncoderStatus status = JXL_ENC_NEED_MORE_OUTPUT;

    if (dp_metadata_find (image->metadata, DP_KIND_EXIF) ||
        dp_metadata_find (image->metadata, DP_KIND_XMP))
        dp_jxl.JxlEncoderUseBoxes (encoder);
    if (!add_header (encoder, image) || !add_box (encoder, image, DP_KIND_EXIF, "Exif") ||
        !add_box (encoder, image, DP_KIND_XMP, "xml ") || !add_frame (encoder, image))
        return FALSE;
    dp_jxl.JxlEncoderCloseInput (encoder);
    while (status == JXL_ENC_NEED_MORE_OUTPUT && dp_buffer_reserve (file, OUTPUT_STEP_BYTES)) {
        guint8 *next = file->data + file->size;
        status = dp_jxl.JxlEncoderProcessOutput (encoder, &next, &(size_t){OUTPUT_STEP_BYTES});
        file->size = next - file->data;
    }
    return status != JXL_ENC_ERROR;
}

GBytes *
dp_jxl_encode (const DpImage *image, GError **error)
{
    g_auto (DpBuffer) file = {0};

    if (!dp_memory_check (BYTES_PER_PIXEL * (guint64) image->width * image->height,
                          "encode the picture", error))
        return NULL;
    JxlEncoder *encoder = dp_jxl.JxlEncoderCreate (NULL);
    gboolean written = encoder && write_file (encoder, image, &file);
    dp_jxl.JxlEncoderDestroy (encoder);
    if (!written)
        return dp_image_error (
            error, DP_ERROR_UNSUPPORTED,
            "libjxl could not encode the picture or its colour profile; try PNG");
    return dp_buffer_finish (&file, error);
}
