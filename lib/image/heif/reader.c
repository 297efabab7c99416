/* Decodes the primary picture of a HEIC or AVIF file as it is stored: cropped, but not turned. */
#include "base/memory.h"
#include "base/parallel.h"
#include "image/heif/av1.h"
#include "image/heif/boxes.h"
#include "image/heif/library.h"
#include "image/metadata/exif.h"
#include "image/metadata/xmp.h"

#include <string.h>

/* libheif and its codecs abort when memory runs out, so this much is checked for beforehand. */
#define BYTES_PER_PIXEL 24
#define WORKING_BYTES (64 << 20)
#define MOST_THREADS 4
/* Encoders pad a picture by up to this many pixels, and crop them off again. */
#define MOST_PADDING 64

typedef struct {
    DpFormat format;
    DpHeifBoxes boxes;
    DpBuffer copy;
    struct heif_context *context;
    struct heif_image_handle *handle;
    struct heif_image *decoded;
} Reader;

static void
reader_clear (Reader *reader)
{
    if (reader->decoded)
        dp_heif.heif_image_release (reader->decoded);
    if (reader->handle)
        dp_heif.heif_image_handle_release (reader->handle);
    if (reader->context)
        dp_heif.heif_context_free (reader->context);
    dp_buffer_clear (&reader->copy);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reader, reader_clear)

static gboolean
check (const Reader *reader, struct heif_error result, GError **error)
{
    const char *name = dp_format_get_name (reader->format);

    if (result.code == heif_error_Ok)
        return TRUE;
    g_autofree char *cause = g_strstrip (g_strdup (result.message));
    if (result.subcode == heif_suberror_End_of_data)
        dp_damage_error (error, name, "it is truncated");
    else if (result.code == heif_error_Memory_allocation_error)
        dp_image_error (error, DP_ERROR_LIMIT, "libheif refuses the %s file's size (%s)", name,
                        cause);
    else if (result.code == heif_error_Unsupported_feature ||
             result.code == heif_error_Unsupported_filetype || reader->boxes.has_tone_map)
        dp_image_error (error, DP_ERROR_UNSUPPORTED,
                        "the %s file is too new for libheif %s (%s); install a later one, or "
                        "convert the picture to PNG or JPEG",
                        name, dp_heif.heif_get_version (), cause);
    else
        dp_damage_error (error, name, cause);
    return FALSE;
}

static gboolean
check_boxes (const Reader *reader, const DpLoadOptions *options, char **warning, GError **error)
{
    const DpHeifBoxes *boxes = &reader->boxes;
    const char *name = dp_format_get_name (reader->format);

    if (boxes->is_truncated)
        return dp_report_damage (name, "it is truncated", FALSE, NULL, error);
    if (boxes->has_movie &&
        !dp_report_animation (name, options->salvage && boxes->has_items, warning, error))
        return FALSE;
    return dp_check_size (boxes->most_width, boxes->most_height, options, error) &&
           dp_heif_check_codec (reader->format, FALSE, error) &&
           dp_memory_check (BYTES_PER_PIXEL * (guint64) boxes->most_width * boxes->most_height +
                                WORKING_BYTES,
                            "decode the picture", error);
}

static gboolean
decode (Reader *reader, const guint8 *data, gsize size, GError **error)
{
    DpHeifBoxes *boxes = &reader->boxes;

    if (boxes->crops_late)
        boxes->orientation = 1;
    if (boxes->orientation != 1) {
        dp_buffer_append (&reader->copy, data, size);
        if (reader->copy.failed)
            return dp_buffer_finish (&reader->copy, error) != NULL;
        dp_heif_boxes_disarm (reader->copy.data, size);
        data = reader->copy.data;
    }
    struct heif_context *context = reader->context = dp_heif.heif_context_alloc ();
    dp_heif.heif_context_set_max_decoding_threads (context,
                                                   (int) dp_count_workers (MOST_THREADS, 0));
    if (!check (reader,
                dp_heif.heif_context_read_from_memory_without_copy (context, data, size, NULL),
                error) ||
        !check (reader, dp_heif.heif_context_get_primary_image_handle (context, &reader->handle),
                error))
        return FALSE;
    /* A grid states its size a second time, and is held to the one that was checked. Later
     * versions compare the square of this limit with the coded area, which includes padding. */
    dp_heif.heif_context_set_maximum_image_size_limit (
        context, (int) MAX (boxes->most_width, boxes->most_height) + 4 * MOST_PADDING);
    return check (
        reader,
        dp_heif.heif_decode_image (reader->handle, &reader->decoded,
                                   boxes->is_grey ? heif_colorspace_undefined : heif_colorspace_RGB,
                                   boxes->is_grey ? heif_chroma_undefined : heif_chroma_444, NULL),
        error);
}

/* The picture's own box counts; without one, a tile's or the codec's header may say. */
static gboolean
read_cicp (const Reader *reader, guint8 *cicp)
{
    struct heif_color_profile_nclx *nclx = NULL;
    DpBox box = reader->boxes.nclx;

    if (box.size) {
        for (int i = 0; i < DP_CICP_FULL_RANGE; i++)
            cicp[i] = (guint8) dp_box_take (&box, 2);
        cicp[DP_CICP_FULL_RANGE] = dp_box_take (&box, 1) >> 7;
        return TRUE;
    }
    if (dp_heif.heif_image_handle_get_nclx_color_profile (reader->handle, &nclx).code &&
        (dp_heif.heif_image_get_nclx_color_profile (reader->decoded, &nclx).code || !nclx))
        return reader->boxes.is_av1 && dp_av1_read_cicp (reader->boxes.config, cicp);
    cicp[DP_CICP_PRIMARIES] = nclx->color_primaries;
    cicp[DP_CICP_TRANSFER] = nclx->transfer_characteristics;
    cicp[DP_CICP_MATRIX] = nclx->matrix_coefficients;
    cicp[DP_CICP_FULL_RANGE] = nclx->full_range_flag;
    dp_heif.heif_nclx_color_profile_free (nclx);
    return TRUE;
}

/* Copies a plane into channel @c. A grey plane that @is_limited runs from 16 to 235 in 8 bits. */
static gboolean
take_plane (struct heif_image *decoded, enum heif_channel channel, gboolean is_limited,
            const DpRaster *raster, int c)
{
    int stride, bits = dp_heif.heif_image_get_bits_per_pixel_range (decoded, channel);
    const guint8 *plane = dp_heif.heif_image_get_plane (decoded, channel, &stride);

    if (!plane || bits < 8 || bits > 16 ||
        dp_heif.heif_image_get_width (decoded, channel) != raster->width ||
        dp_heif.heif_image_get_height (decoded, channel) != raster->height)
        return FALSE;
    int depth = bits > 8 ? 16 : 8, black = is_limited ? 16 << (bits - 8) : 0;
    int white = is_limited ? 235 << (bits - 8) : (1 << bits) - 1;
    g_autofree guint16 *levels = g_new (guint16, 1 << depth);
    for (int value = 0; value < 1 << depth; value++)
        levels[value] = dp_sample_scale (CLAMP (value, black, white) - black, white - black,
                                         dp_sample_max (raster->depth));
    for (int y = 0; y < raster->height; y++) {
        const guint8 *in = plane + (gsize) y * stride;
        guint8 *out = dp_raster_row (raster, y);
        for (gsize x = 0; x < (gsize) raster->width; x++)
            dp_sample_set (out, x * raster->n_channels + c, raster->depth,
                           levels[dp_sample_get (in, x, depth)]);
    }
    return TRUE;
}

static DpImage *
take_pixels (const Reader *reader, const DpLoadOptions *options, GError **error)
{
    struct heif_image *decoded = reader->decoded;
    enum heif_channel first =
        dp_heif.heif_image_has_channel (decoded, heif_channel_Y) ? heif_channel_Y : heif_channel_R;
    int width = dp_heif.heif_image_get_width (decoded, first);
    int height = dp_heif.heif_image_get_height (decoded, first);
    int bits = dp_heif.heif_image_get_bits_per_pixel_range (decoded, first);
    int n_colours = reader->boxes.is_grey ? 1 : 3;
    gboolean has_alpha = dp_heif.heif_image_has_channel (decoded, heif_channel_Alpha) != 0;
    guint8 cicp[DP_CICP_BYTES] = {[DP_CICP_MATRIX] = DP_CICP_BT601, [DP_CICP_FULL_RANGE] = 1};
    gboolean has_cicp = read_cicp (reader, cicp), fits = TRUE;

    if (width < 1 || height < 1)
        return dp_damage_error (error, dp_format_get_name (reader->format), "it has no pixels");
    if (!dp_check_size (width, height, options, error))
        return NULL;
    g_autoptr (DpImage) image = dp_image_new (width, height, dp_metadata_new (reader->format));
    image->pixels = dp_raster_new (width, height, n_colours + has_alpha, bits > 8 ? 16 : 8, error);
    if (!image->pixels)
        return NULL;
    for (int c = 0; c < n_colours + has_alpha && fits; c++)
        fits = take_plane (decoded, c < n_colours ? first + c : heif_channel_Alpha,
                           c == 0 && first == heif_channel_Y && !cicp[DP_CICP_FULL_RANGE],
                           image->pixels, c);
    if (!fits)
        return dp_damage_error (error, dp_format_get_name (reader->format),
                                "its planes do not match");
    if (dp_heif.heif_image_handle_is_premultiplied_alpha (reader->handle))
        dp_raster_unpremultiply (image->pixels);

    image->coding.bits = bits;
    image->coding.chroma = reader->boxes.chroma;
    image->coding.is_lossless = cicp[DP_CICP_MATRIX] == heif_matrix_coefficients_RGB_GBR;
    if (has_cicp)
        dp_metadata_add (image->metadata, DP_KIND_CICP, FALSE, g_bytes_new (cicp, sizeof cicp));
    return g_steal_pointer (&image);
}

static gboolean
take_block (const struct heif_image_handle *handle, heif_item_id id, DpImage *image, GError **error)
{
    const char *type = dp_heif.heif_image_handle_get_metadata_type (handle, id);
    const char *content_type = dp_heif.heif_image_handle_get_metadata_content_type (handle, id);
    gsize size = dp_heif.heif_image_handle_get_metadata_size (handle, id);

    if (!dp_metadata_check (image->metadata, size, error))
        return FALSE;
    guint8 *data = g_malloc0 (size);
    g_autoptr (GBytes) block = g_bytes_new_take (data, size);
    if (!size || dp_heif.heif_image_handle_get_metadata (handle, id, data).code)
        return TRUE;

    GBytes *exif = g_str_equal (type, "Exif") ? dp_exif_new_from_box (data, size) : NULL;
    if (exif)
        dp_metadata_add (image->metadata, DP_KIND_EXIF, FALSE, exif);
    else if (g_strcmp0 (content_type, "application/rdf+xml") == 0)
        dp_metadata_add (image->metadata, DP_KIND_XMP, FALSE, dp_xmp_drop_attachments (block));
    else if (g_str_equal (type, "iptc"))
        dp_metadata_add (image->metadata, DP_KIND_IPTC, FALSE, g_steal_pointer (&block));
    else
        dp_image_add_loss (image, DP_LOSS_OTHER);
    return TRUE;
}

/* libheif also finds a profile that only a grid's tiles have. */
static gboolean
take_profile (const struct heif_image_handle *handle, DpMetadata *metadata, GError **error)
{
    gsize size = dp_heif.heif_image_handle_get_raw_color_profile_size (handle);

    if (!dp_metadata_check (metadata, size, error))
        return FALSE;
    g_autofree guint8 *profile = g_malloc (size);
    return !size || dp_heif.heif_image_handle_get_raw_color_profile (handle, profile).code ||
           dp_metadata_add_copy (metadata, DP_KIND_ICC, profile, size, error);
}

static void
take_header (const struct heif_image *decoded, DpMetadata *metadata)
{
    DpHeifHeader header = {.has_light_level = dp_heif.heif_image_has_content_light_level (decoded),
                           .has_display =
                               dp_heif.heif_image_has_mastering_display_colour_volume (decoded)};

    if (header.has_light_level)
        dp_heif.heif_image_get_content_light_level (decoded, &header.light_level);
    if (header.has_display)
        dp_heif.heif_image_get_mastering_display_colour_volume (decoded, &header.display);
    dp_heif.heif_image_get_pixel_aspect_ratio (decoded, &header.aspect[0], &header.aspect[1]);
    if (header.has_light_level || header.has_display || header.aspect[0] != header.aspect[1])
        dp_metadata_add (metadata, DP_RECORD_HEADER, FALSE, g_bytes_new (&header, sizeof header));
}

static gboolean
take_metadata (const Reader *reader, DpImage *image, GError **error)
{
    const DpHeifBoxes *boxes = &reader->boxes;
    int n_blocks = dp_heif.heif_image_handle_get_number_of_metadata_blocks (reader->handle, NULL);
    g_autofree heif_item_id *ids = g_new (heif_item_id, n_blocks + 1);

    n_blocks = dp_heif.heif_image_handle_get_list_of_metadata_block_IDs (reader->handle, NULL, ids,
                                                                         n_blocks);
    for (int i = 0; i < n_blocks; i++)
        if (!take_block (reader->handle, ids[i], image, error))
            return FALSE;
    for (const char *const *loss = boxes->losses; *loss; loss++)
        dp_image_add_loss (image, *loss);
    if (boxes->is_cropped && (boxes->most_width > (guint32) image->width + MOST_PADDING ||
                              boxes->most_height > (guint32) image->height + MOST_PADDING))
        dp_image_add_loss (image, "what the file's crop hides was left out");
    if (dp_heif.heif_image_handle_get_number_of_thumbnails (reader->handle))
        dp_image_add_loss (image, DP_LOSS_THUMBNAIL);
    if (dp_heif.heif_context_get_number_of_top_level_images (reader->context) > 1)
        dp_image_add_loss (image, "the file's other pictures were left out");
    image->metadata->orientation = boxes->orientation;
    take_header (reader->decoded, image->metadata);
    return take_profile (reader->handle, image->metadata, error);
}

DpImage *
dp_heif_load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    gsize size;
    const guint8 *data = g_bytes_get_data (file, &size);
    g_auto (Reader) reader = {0};
    g_autofree char *warning = NULL;

    /* The brand may be the general one, which does not name the codec. */
    dp_heif_boxes_read (&reader.boxes, data, size);
    reader.format = reader.boxes.is_av1 ? DP_FORMAT_AVIF : dp_format_from_data (data, size);
    if (!check_boxes (&reader, options, &warning, error) || !decode (&reader, data, size, error))
        return NULL;
    g_autoptr (DpImage) image = take_pixels (&reader, options, error);
    if (!image || !take_metadata (&reader, image, error))
        return NULL;
    image->warning = g_steal_pointer (&warning);
    return g_steal_pointer (&image);
}
