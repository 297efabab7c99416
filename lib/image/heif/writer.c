/* Encodes a HEIC or AVIF file. */
#include "base/memory.h"
#include "image/buffer.h"
#include "image/heif/boxes.h"
#include "image/heif/library.h"

/* The encoders abort when memory runs out, so this much is checked for beforehand. */
#define BYTES_PER_PIXEL 100
#define WORKING_BYTES (400 << 20)

/* The settings aim at the least squared error, which is what a mark's budget counts, and at speed,
 * as each attempt is encoded. The threads are fixed, so that every machine writes the same bytes.
 * An encoder that does not know a setting goes without it. */
static const char *const hevc_settings[][2] = {{"preset", "superfast"},
                                               {"tune", "psnr"},
                                               {"tu-intra-depth", "1"},
                                               {"x265:aq-mode", "0"},
                                               {"x265:psy-rd", "0"},
                                               {"x265:psy-rdoq", "0"},
                                               {"x265:pools", "4"},
                                               {"x265:rect", "0"},
                                               {"x265:amp", "0"},
                                               {"x265:frame-threads", "1"},
                                               {0}};
static const char *const av1_settings[][2] = {
    {"speed", "8"}, {"tune", "psnr"}, {"threads", "4"}, {"lossless-alpha", "true"}, {0}};

typedef struct {
    int bits;
    DpChroma chroma;
    gboolean is_forced; /* libheif could not write what the picture asks for */
} Sampling;

typedef struct {
    const DpImage *image;
    Sampling sampling;
    struct heif_context *context;
    struct heif_encoder *encoder;
    struct heif_encoding_options *options;
    struct heif_color_profile_nclx *nclx;
    struct heif_image *picture;
    struct heif_image_handle *handle;
} Writer;

static void
writer_clear (Writer *writer)
{
    if (writer->handle)
        dp_heif.heif_image_handle_release (writer->handle);
    if (writer->picture)
        dp_heif.heif_image_release (writer->picture);
    if (writer->encoder)
        dp_heif.heif_encoder_release (writer->encoder);
    dp_heif.heif_nclx_color_profile_free (writer->nclx);
    dp_heif.heif_encoding_options_free (writer->options);
    dp_heif.heif_context_free (writer->context);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Writer, writer_clear)

static gboolean
check (const Writer *writer, struct heif_error result, GError **error)
{
    return result.code == heif_error_Ok ||
           dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                          "libheif could not make the %s (%s); try PNG",
                          dp_format_get_name (writer->image->metadata->format), result.message);
}

/* libheif 1.15 gives every deep AVIF the profile that takes only 4:2:2 or 12 bits, and the encoder
 * aborts on anything else. Grey and alpha count as 4:2:0. */
static Sampling
choose_sampling (const DpImage *image)
{
    const DpCoding *coding = &image->coding;
    Sampling sampling = {.bits = image->pixels->depth == 8            ? 8
                                 : coding->bits && coding->bits <= 10 ? 10
                                                                      : 12,
                         .chroma = coding->quality == 100 ? DP_CHROMA_444
                                   : coding->chroma       ? coding->chroma
                                                          : DP_CHROMA_420};
    gboolean is_rgb = image->pixels->n_channels == 3;

    if (image->metadata->format != DP_FORMAT_AVIF || sampling.bits != 10 ||
        dp_heif.heif_get_version_number_minor () > 15 ||
        (is_rgb && sampling.chroma == DP_CHROMA_422))
        return sampling;
    return is_rgb && sampling.chroma == DP_CHROMA_420 ? (Sampling){10, DP_CHROMA_422, TRUE}
                                                      : (Sampling){12, sampling.chroma, TRUE};
}

void
dp_heif_foretell (const DpImage *image, GPtrArray *notes)
{
    Sampling sampling = choose_sampling (image);

    if (sampling.is_forced)
        dp_note (notes, "libheif %s cannot write this kind of 10-bit AVIF, so it has %s",
                 dp_heif.heif_get_version (), sampling.bits == 12 ? "12 bits" : "4:2:2 chroma");
    if (image->metadata->format == DP_FORMAT_HEIC && dp_raster_has_alpha (image->pixels) &&
        image->coding.quality < 100)
        dp_note (notes, "HEIC compresses transparency with loss, unless the quality is 100");
}

static gboolean
open_encoder (Writer *writer, GError **error)
{
    static const char *const chroma_names[] = {
        [DP_CHROMA_420] = "420", [DP_CHROMA_422] = "422", [DP_CHROMA_444] = "444"};
    gboolean is_avif = writer->image->metadata->format == DP_FORMAT_AVIF;
    int quality = writer->image->coding.quality;

    if (!check (writer,
                dp_heif.heif_context_get_encoder_for_format (
                    writer->context, is_avif ? heif_compression_AV1 : heif_compression_HEVC,
                    &writer->encoder),
                error))
        return FALSE;
    const char *const(*settings)[2] = is_avif ? av1_settings : hevc_settings;
    for (int i = 0; settings[i][0]; i++)
        dp_heif.heif_encoder_set_parameter (writer->encoder, settings[i][0], settings[i][1]);
    dp_heif.heif_encoder_set_parameter (writer->encoder, "chroma",
                                        chroma_names[writer->sampling.chroma]);
    dp_heif.heif_encoder_set_lossy_quality (writer->encoder, quality);
    dp_heif.heif_encoder_set_lossless (writer->encoder, quality == 100);
    return TRUE;
}

static gboolean
add_plane (const Writer *writer, enum heif_channel channel, int c, GError **error)
{
    const DpRaster *raster = writer->image->pixels;
    int bits = writer->sampling.bits, stride;
    gboolean is_limited = channel == heif_channel_Y && !writer->nclx->full_range_flag;
    int black = is_limited ? 16 << (bits - 8) : 0, max = dp_sample_max (raster->depth);
    int white = is_limited ? 235 << (bits - 8) : (1 << bits) - 1;

    if (!check (writer,
                dp_heif.heif_image_add_plane (writer->picture, channel, raster->width,
                                              raster->height, bits),
                error))
        return FALSE;
    guint8 *plane = dp_heif.heif_image_get_plane (writer->picture, channel, &stride);
    for (int y = 0; y < raster->height; y++) {
        const guint8 *in = dp_raster_row (raster, y);
        for (gsize x = 0; x < (gsize) raster->width; x++) {
            int value = dp_sample_get (in, x * raster->n_channels + c, raster->depth);
            dp_sample_set (plane + (gsize) y * stride, x, raster->depth,
                           black + dp_sample_scale (value, max, white - black));
        }
    }
    return TRUE;
}

/* A picture keeps the matrix and the range that it came with, if libheif can convert to them. One
 * that loses nothing is coded as RGB. */
static void
choose_colours (Writer *writer)
{
    const DpImage *image = writer->image;
    GBytes *record = dp_metadata_find (image->metadata, DP_KIND_CICP);
    const guint8 *cicp = record ? g_bytes_get_data (record, NULL) : NULL;
    struct heif_color_profile_nclx *nclx = writer->nclx;
    gboolean is_grey = dp_raster_n_colours (image->pixels) == 1;
    gboolean is_exact = image->coding.quality == 100;
    int matrix = cicp && !is_exact ? cicp[DP_CICP_MATRIX] : 0;
    gboolean keeps_matrix = matrix == DP_CICP_BT709 || matrix == DP_CICP_BT470 ||
                            matrix == DP_CICP_BT601 || matrix == DP_CICP_BT2020;
    gboolean has_profile = dp_metadata_find (image->metadata, DP_KIND_ICC) != NULL;

    nclx->color_primaries = cicp          ? cicp[DP_CICP_PRIMARIES]
                            : has_profile ? DP_CICP_UNSPECIFIED
                                          : DP_CICP_BT709;
    nclx->transfer_characteristics = cicp          ? cicp[DP_CICP_TRANSFER]
                                     : has_profile ? DP_CICP_UNSPECIFIED
                                                   : DP_CICP_SRGB;
    nclx->matrix_coefficients = keeps_matrix ? matrix : is_exact && !is_grey ? 0 : DP_CICP_BT601;
    nclx->full_range_flag = !keeps_matrix || cicp[DP_CICP_FULL_RANGE];
    writer->options->output_nclx_profile = nclx;
    writer->options->macOS_compatibility_workaround_no_nclx_profile = !cicp && !is_exact;
    writer->options->save_two_colr_boxes_when_ICC_and_nclx_available = cicp || is_exact;
}

static void
add_header (struct heif_image *picture, const DpHeifHeader *header)
{
    if (header->has_light_level)
        dp_heif.heif_image_set_content_light_level (picture, &header->light_level);
    if (header->has_display)
        dp_heif.heif_image_set_mastering_display_colour_volume (picture, &header->display);
    dp_heif.heif_image_set_pixel_aspect_ratio (picture, header->aspect[0], header->aspect[1]);
}

static gboolean
make_picture (Writer *writer, GError **error)
{
    const DpRaster *raster = writer->image->pixels;
    GBytes *profile = dp_metadata_find (writer->image->metadata, DP_KIND_ICC);
    GBytes *header = dp_metadata_find (writer->image->metadata, DP_RECORD_HEADER);
    int n_colours = dp_raster_n_colours (raster);
    enum heif_channel first = n_colours == 1 ? heif_channel_Y : heif_channel_R;

    if (!check (writer,
                dp_heif.heif_image_create (
                    raster->width, raster->height,
                    n_colours == 1 ? heif_colorspace_monochrome : heif_colorspace_RGB,
                    n_colours == 1 ? heif_chroma_monochrome : heif_chroma_444, &writer->picture),
                error))
        return FALSE;
    for (int c = 0; c < raster->n_channels; c++)
        if (!add_plane (writer, c < n_colours ? first + c : heif_channel_Alpha, c, error))
            return FALSE;
    if (header)
        add_header (writer->picture, g_bytes_get_data (header, NULL));
    if (profile)
        dp_heif.heif_image_set_raw_color_profile (
            writer->picture, "prof", g_bytes_get_data (profile, NULL), g_bytes_get_size (profile));
    return check (writer, dp_heif.heif_image_set_nclx_color_profile (writer->picture, writer->nclx),
                  error);
}

static struct heif_error
add_block (const Writer *writer, const DpRecord *record)
{
    const void *data = g_bytes_get_data (record->data, NULL);
    int size = (int) g_bytes_get_size (record->data);

    if (record->type == DP_KIND_EXIF)
        return dp_heif.heif_context_add_exif_metadata (writer->context, writer->handle, data, size);
    if (record->type == DP_KIND_XMP)
        return dp_heif.heif_context_add_XMP_metadata (writer->context, writer->handle, data, size);
    if (record->type == DP_KIND_IPTC)
        return dp_heif.heif_context_add_generic_metadata (writer->context, writer->handle, data,
                                                          size, "iptc", NULL);
    return (struct heif_error){.code = heif_error_Ok};
}

static struct heif_error
on_write (struct heif_context *context G_GNUC_UNUSED, const void *data, size_t size, void *buffer)
{
    dp_buffer_append (buffer, data, size);
    return (struct heif_error){.message = "Success"};
}

GBytes *
dp_heif_encode (const DpImage *image, GError **error)
{
    const DpMetadata *metadata = image->metadata;
    g_auto (DpBuffer) buffer = {0};

    if (!dp_memory_check (BYTES_PER_PIXEL * (guint64) image->width * image->height + WORKING_BYTES,
                          "encode the picture", error))
        return NULL;
    g_auto (Writer) writer = {.image = image,
                              .sampling = choose_sampling (image),
                              .context = dp_heif.heif_context_alloc (),
                              .options = dp_heif.heif_encoding_options_alloc (),
                              .nclx = dp_heif.heif_nclx_color_profile_alloc ()};
    writer.options->image_orientation = MAX (metadata->orientation, 1);
    choose_colours (&writer);
    if (!open_encoder (&writer, error) || !make_picture (&writer, error) ||
        !check (&writer,
                dp_heif.heif_context_encode_image (writer.context, writer.picture, writer.encoder,
                                                   writer.options, &writer.handle),
                error))
        return NULL;
    for (guint i = 0; i < metadata->records->len; i++)
        if (!check (&writer, add_block (&writer, dp_metadata_record (metadata, i)), error))
            return NULL;
    if (!check (&writer,
                dp_heif.heif_context_write (writer.context, &(struct heif_writer){1, on_write},
                                            &buffer),
                error))
        return NULL;
    dp_heif_boxes_mend (buffer.data, buffer.size, image->width, image->height);
    return dp_buffer_finish (&buffer, error);
}
