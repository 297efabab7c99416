/* Decodes a JPEG XL file as it is stored, without its orientation. */
#include "base/memory.h"
#include "image/box.h"
#include "image/jxl/library.h"
#include "image/metadata/exif.h"

#include <string.h>

#define NAME "JPEG XL"
/* libjxl aborts when memory runs out, so this much is checked for beforehand. */
#define BYTES_PER_SAMPLE 12
#define BOX_STEP_BYTES 65536

/* Before version 0.9, the calls for colours take a pixel format, which they ignore. */
#if JPEGXL_MAJOR_VERSION == 0 && JPEGXL_MINOR_VERSION < 9
#define COLOURS_OF(decoder) decoder, NULL
#else
#define COLOURS_OF(decoder) decoder
#endif

typedef struct {
    const DpLoadOptions *options;
    JxlDecoder *decoder;
    JxlBasicInfo info;
    DpMetadata *metadata;
    DpImage *image;
    gboolean has_frame, was_jpeg, has_signature, has_gain_map, has_other_box;
    DpBuffer box;
    DpKind box_kind; /* DP_N_KINDS while no box is being taken */
} Reader;

static void
reader_clear (Reader *reader)
{
    dp_jxl.JxlDecoderDestroy (reader->decoder);
    dp_metadata_unref (reader->metadata);
    dp_image_free (reader->image);
    dp_buffer_clear (&reader->box);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reader, reader_clear)

static gboolean
check_kind (const Reader *reader, GError **error)
{
    const JxlBasicInfo *info = &reader->info;
    JxlExtraChannelInfo channel;

    for (guint i = 0; i < info->num_extra_channels; i++)
        if (dp_jxl.JxlDecoderGetExtraChannelInfo (reader->decoder, i, &channel) ==
                JXL_DEC_SUCCESS &&
            channel.type == JXL_CHANNEL_BLACK)
            return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                                  "CMYK JPEG XL is not supported; convert the picture to TIFF");
    return reader->options->salvage ||
           (!info->exponent_bits_per_sample && info->bits_per_sample <= 16) ||
           dp_report_deep_samples (NAME, error);
}

static gboolean
take_info (Reader *reader, GError **error)
{
    JxlBasicInfo *info = &reader->info;

    dp_jxl.JxlDecoderGetBasicInfo (reader->decoder, info);
    guint n_samples = 3 + info->num_extra_channels, has_alpha = info->alpha_bits > 0;
    if (!dp_check_size (info->xsize, info->ysize, reader->options, error) ||
        !check_kind (reader, error) ||
        (info->have_preview &&
         !dp_check_size (info->preview.xsize, info->preview.ysize, reader->options, error)) ||
        !dp_memory_check ((guint64) BYTES_PER_SAMPLE * n_samples * info->xsize * info->ysize,
                          "decode the picture", error))
        return FALSE;

    DpImage *image = reader->image =
        dp_image_new ((int) info->xsize, (int) info->ysize, dp_metadata_ref (reader->metadata));
    reader->metadata->orientation = (int) info->orientation;
    image->coding.bits = (int) CLAMP (info->bits_per_sample, 8, 16);
    if (info->bits_per_sample < 8)
        image->widening = DP_WIDENED_LEVELS;
    if (info->num_extra_channels > has_alpha)
        dp_image_add_loss (image, DP_LOSS_CHANNELS);
    if (info->have_preview)
        dp_image_add_loss (image, DP_LOSS_THUMBNAIL);
    if (info->have_animation &&
        !dp_report_animation (NAME, reader->options->salvage, &image->warning, error))
        return FALSE;
    image->pixels =
        dp_raster_new (image->width, image->height, (int) (info->num_color_channels + has_alpha),
                       info->bits_per_sample > 8 ? 16 : 8, error);
    return image->pixels != NULL;
}

/* The numbers are those of H.273, which has one more for P3's primaries with a D65 white. */
static void
add_cicp (DpMetadata *metadata, const JxlColorEncoding *colours)
{
    gboolean is_d65 = colours->white_point == JXL_WHITE_POINT_D65;
    guint8 cicp[DP_CICP_BYTES] = {
        colours->primaries == JXL_PRIMARIES_P3 && is_d65 ? DP_CICP_P3_D65 : colours->primaries,
        (guint8) colours->transfer_function, 0, 1};

    if (colours->color_space == JXL_COLOR_SPACE_RGB && colours->primaries != JXL_PRIMARIES_CUSTOM &&
        (colours->transfer_function == JXL_TRANSFER_FUNCTION_PQ ||
         colours->transfer_function == JXL_TRANSFER_FUNCTION_HLG))
        dp_metadata_add (metadata, DP_KIND_CICP, FALSE, g_bytes_new (cicp, sizeof cicp));
}

/* The colours that count are those of the decoded pixels. */
static gboolean
take_colours (Reader *reader, GError **error)
{
    JxlDecoder *decoder = reader->decoder;
    DpJxlHeader header = {.intensity_target = reader->info.intensity_target};
    const JxlColorEncoding *colours = &header.colours;
    JxlColorEncoding original;
    size_t size = 0;

    if (dp_jxl.JxlDecoderGetColorAsEncodedProfile (COLOURS_OF (decoder),
                                                   JXL_COLOR_PROFILE_TARGET_DATA,
                                                   &header.colours) == JXL_DEC_SUCCESS) {
        if (dp_jxl.JxlDecoderGetColorAsEncodedProfile (COLOURS_OF (decoder),
                                                       JXL_COLOR_PROFILE_TARGET_ORIGINAL,
                                                       &original) != JXL_DEC_SUCCESS)
            dp_image_add_loss (reader->image, "libjxl does not decode to this picture's colour "
                                              "profile, so the picture became sRGB");
        dp_metadata_add (reader->metadata, DP_RECORD_HEADER, FALSE,
                         g_bytes_new (&header, sizeof header));
        add_cicp (reader->metadata, colours);
        if (colours->transfer_function == JXL_TRANSFER_FUNCTION_SRGB &&
            colours->white_point == JXL_WHITE_POINT_D65 &&
            (colours->color_space == JXL_COLOR_SPACE_GRAY ||
             colours->primaries == JXL_PRIMARIES_SRGB))
            return TRUE;
    }
    dp_jxl.JxlDecoderGetICCProfileSize (COLOURS_OF (decoder), JXL_COLOR_PROFILE_TARGET_DATA, &size);
    if (!dp_metadata_check (reader->metadata, size, error))
        return FALSE;
    g_autofree guint8 *profile = g_malloc (size);
    return !size ||
           dp_jxl.JxlDecoderGetColorAsICCProfile (COLOURS_OF (decoder),
                                                  JXL_COLOR_PROFILE_TARGET_DATA, profile,
                                                  size) != JXL_DEC_SUCCESS ||
           dp_metadata_add_copy (reader->metadata, DP_KIND_ICC, profile, size, error);
}

/* A box may be compressed, so its size is not known until it ends. */
static gboolean
grow_box (Reader *reader, GError **error)
{
    DpBuffer *box = &reader->box;

    box->size -= dp_jxl.JxlDecoderReleaseBoxBuffer (reader->decoder);
    if (!dp_metadata_check (reader->metadata, box->size, error))
        return FALSE;
    if (!dp_buffer_reserve (box, BOX_STEP_BYTES))
        return dp_buffer_finish (box, error) != NULL;
    dp_jxl.JxlDecoderSetBoxBuffer (reader->decoder, box->data + box->size, BOX_STEP_BYTES);
    box->size += BOX_STEP_BYTES;
    return TRUE;
}

static gboolean
finish_box (Reader *reader, GError **error)
{
    g_auto (DpBuffer) box = reader->box;
    DpKind kind = reader->box_kind;

    reader->box = (DpBuffer){0};
    reader->box_kind = DP_N_KINDS;
    box.size -= dp_jxl.JxlDecoderReleaseBoxBuffer (reader->decoder);
    if (kind != DP_KIND_EXIF)
        return dp_metadata_add_copy (reader->metadata, kind, box.data, box.size, error);
    GBytes *exif = dp_exif_new_from_box (box.data, box.size);
    if (exif)
        dp_metadata_add (reader->metadata, kind, FALSE, exif);
    reader->has_other_box |= !exif;
    return dp_metadata_check (reader->metadata, 0, error);
}

static gboolean
start_box (Reader *reader, GError **error)
{
    JxlBoxType name = {0};

    if (!finish_box (reader, error))
        return FALSE;
    dp_jxl.JxlDecoderGetBoxType (reader->decoder, name, JXL_TRUE);
    guint32 type = DP_FOURCC ((guint8 *) name);
    reader->was_jpeg |= type == DP_FOURCC ("jbrd");
    reader->has_signature |= type == DP_FOURCC ("jumb");
    reader->has_gain_map |= type == DP_FOURCC ("jhgm");
    reader->has_other_box |=
        !dp_fourcc_is_among (type, "JXL ftypjxlljxlijxlcjxlpjbrdjumbjhgmExifxml free");
    if (!dp_fourcc_is_among (type, "Exifxml "))
        return TRUE;
    reader->box_kind = type == DP_FOURCC ("Exif") ? DP_KIND_EXIF : DP_KIND_XMP;
    return grow_box (reader, error);
}

static gboolean
give_raster (const Reader *reader, GError **error)
{
    const DpRaster *raster = reader->image->pixels;
    JxlPixelFormat format = dp_jxl_pixel_format (raster);

    return dp_jxl.JxlDecoderSetImageOutBuffer (reader->decoder, &format, raster->data,
                                               raster->stride * raster->height) ==
               JXL_DEC_SUCCESS ||
           dp_report_damage (NAME, "its channels make no sense", FALSE, NULL, error);
}

static gboolean
report_cut (Reader *reader, GError **error)
{
    gboolean has_pixels =
        reader->options->salvage && reader->image &&
        (reader->has_frame || dp_jxl.JxlDecoderFlushImage (reader->decoder) == JXL_DEC_SUCCESS);

    return dp_report_damage (NAME, "it is truncated", has_pixels,
                             has_pixels ? &reader->image->warning : NULL, error);
}

static gboolean
run_decoder (Reader *reader, gboolean has_whole_boxes, GError **error)
{
    for (gboolean sound = TRUE; sound;) {
        switch (dp_jxl.JxlDecoderProcessInput (reader->decoder)) {
        case JXL_DEC_BASIC_INFO:
            sound = take_info (reader, error);
            break;
        case JXL_DEC_COLOR_ENCODING:
            sound = take_colours (reader, error);
            break;
        case JXL_DEC_NEED_IMAGE_OUT_BUFFER:
            g_assert (reader->image); /* The basic info comes first. */
            sound = give_raster (reader, error);
            break;
        case JXL_DEC_BOX:
            sound = start_box (reader, error);
            break;
        case JXL_DEC_BOX_NEED_MORE_OUTPUT:
            sound = grow_box (reader, error);
            break;
        case JXL_DEC_FULL_IMAGE:
            reader->has_frame = TRUE;
            if (reader->info.have_animation)
                return TRUE;
            break;
        /* The decoder cannot know that no more boxes follow. */
        case JXL_DEC_NEED_MORE_INPUT:
        case JXL_DEC_SUCCESS:
            return reader->has_frame && has_whole_boxes ? finish_box (reader, error)
                                                        : report_cut (reader, error);
        default:
            return dp_image_fail (error, DP_ERROR_CORRUPT,
                                  "the JPEG XL file is damaged, or too new for this libjxl; get a "
                                  "whole copy, or convert it to PNG");
        }
    }
    return FALSE;
}

/* A bare codestream starts with 0xFF, and has no boxes. */
static gboolean
has_whole_boxes (DpBox file)
{
    DpBox box;

    if (file.data[0] == 0xFF)
        return TRUE;
    while (dp_box_next (&file, &box))
        continue;
    return file.size == 0;
}

DpImage *
dp_jxl_load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    DpBox whole = {0, g_bytes_get_data (file, NULL), g_bytes_get_size (file)};
    g_auto (Reader) reader = {options, dp_jxl.JxlDecoderCreate (NULL),
                              .metadata = dp_metadata_new (DP_FORMAT_JPEG_XL),
                              .box_kind = DP_N_KINDS};

    if (!reader.decoder)
        return dp_image_error (error, DP_ERROR_LIMIT, "not enough memory for the JPEG XL codec");
    dp_jxl.JxlDecoderSubscribeEvents (reader.decoder, JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING |
                                                          JXL_DEC_FULL_IMAGE | JXL_DEC_BOX);
    dp_jxl.JxlDecoderSetKeepOrientation (reader.decoder, JXL_TRUE);
    dp_jxl.JxlDecoderSetDecompressBoxes (reader.decoder, JXL_TRUE);
    dp_jxl.JxlDecoderSetInput (reader.decoder, whole.data, whole.size);
    if (!run_decoder (&reader, has_whole_boxes (whole), error))
        return NULL;

    DpImage *image = g_steal_pointer (&reader.image);
    /* The header does not say that a file is lossless, but only such files, and packed JPEGs,
     * usually stay out of the codec's own colour space. */
    image->coding.is_lossless = reader.info.uses_original_profile && !reader.was_jpeg;
    if (reader.info.alpha_premultiplied)
        dp_raster_unpremultiply (image->pixels);
    if (reader.has_signature)
        dp_image_add_loss (image, DP_LOSS_SIGNATURE);
    if (reader.has_gain_map)
        dp_image_add_loss (image, DP_LOSS_GAIN_MAP);
    if (reader.has_other_box)
        dp_image_add_loss (image, DP_LOSS_OTHER);
    return image;
}
