/* JPEG to and from pixels. */
#include "image/jpeg/codec.h"
#include "image/jpeg/jpeg.h"

#include <string.h>

/* The default is high, because the loss of becoming a JPEG counts against a mark's PSNR. */
#define DEFAULT_QUALITY 95
#define FULL_CHROMA_QUALITY 90
#define PIECE_SIDE 32768

typedef struct {
    gboolean luma_only;
    int divisor;
    DpRaster *raster;
    gboolean has_rows;
} Decoding;

typedef struct {
    const DpRaster *raster;
    const DpJpegSettings *settings;
} Encoding;

/* Viewers take inks to be stored as Adobe does, with 255 for none, and multiply them. */
static void
inks_to_rgb (const guint8 *inks, int width, guint8 *rgb)
{
    for (int x = 0; x < width; x++, inks += 4, rgb += 3)
        for (int c = 0; c < 3; c++)
            rgb[c] = (guint8) ((inks[c] * inks[3] + 127) / 255);
}

static void
read_pixels (j_decompress_ptr decoder, gpointer data, GError **error)
{
    Decoding *decoding = data;
    gboolean has_inks = decoder->num_components == 4;

    if (decoding->luma_only && decoder->jpeg_color_space == JCS_YCbCr)
        decoder->out_color_space = JCS_GRAYSCALE;
    decoder->scale_num = 1;
    decoder->scale_denom = decoding->divisor;
    jpeg_calc_output_dimensions (decoder);
    DpRaster *raster = decoding->raster =
        dp_raster_new ((int) decoder->output_width, (int) decoder->output_height,
                       decoder->out_color_space == JCS_GRAYSCALE ? 1 : 3, 8, error);
    if (!raster)
        return;

    JSAMPARRAY inks = decoder->mem->alloc_sarray ((j_common_ptr) decoder, JPOOL_IMAGE,
                                                  4 * decoder->image_width, 1);
    jpeg_start_decompress (decoder);
    for (int y = 0; y < raster->height; y++) {
        JSAMPROW row = dp_raster_row (raster, y);
        jpeg_read_scanlines (decoder, has_inks ? inks : &row, 1);
        if (has_inks)
            inks_to_rgb (inks[0], raster->width, row);
        decoding->has_rows = TRUE;
    }
    jpeg_finish_decompress (decoder);
}

static DpRaster *
decode (GBytes *file, Decoding decoding, char **warning, GError **error)
{
    GError *failure = NULL;

    if (dp_jpeg_run_decoder (file, read_pixels, &decoding, warning, &failure))
        return decoding.raster;
    if (warning && decoding.has_rows && failure->code == DP_ERROR_CORRUPT) {
        dp_report_damage ("JPEG", "a marker in it is wrong", TRUE, warning, NULL);
        g_error_free (failure);
        return decoding.raster;
    }
    g_propagate_error (error, failure);
    dp_raster_unref (decoding.raster);
    return NULL;
}

DpRaster *
dp_jpeg_decode (GBytes *file, gboolean luma_only, char **warning, GError **error)
{
    return decode (file, (Decoding){luma_only, .divisor = 1}, warning, error);
}

DpRaster *
dp_jpeg_decode_shrunk (GBytes *file, int divisor)
{
    g_autofree char *known_damage = NULL;
    return decode (file, (Decoding){.divisor = divisor}, &known_damage, NULL);
}

/* Only decoding shows that the scans are sound, and every use of a picture needs its luma. */
static DpImage *
load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    g_autoptr (DpImage) image = dp_jpeg_read_markers (file, options, error);

    if (!image)
        return NULL;
    image->luma = dp_jpeg_decode (file, TRUE, options->salvage ? &image->warning : NULL, error);
    return image->luma ? g_steal_pointer (&image) : NULL;
}

static void
write_pixels (j_compress_ptr encoder, gconstpointer data)
{
    const Encoding *encoding = data;
    const DpRaster *raster = encoding->raster;

    encoder->image_width = raster->width;
    encoder->image_height = raster->height;
    encoder->input_components = raster->n_channels;
    encoder->in_color_space = raster->n_channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults (encoder);
    jpeg_set_quality (encoder, encoding->settings->quality, TRUE);
    encoder->optimize_coding = encoding->settings->optimise;
    if (!encoding->settings->subsample)
        encoder->comp_info[0].h_samp_factor = encoder->comp_info[0].v_samp_factor = 1;

    jpeg_start_compress (encoder, TRUE);
    for (int y = 0; y < raster->height; y++)
        jpeg_write_scanlines (encoder, &(JSAMPROW){dp_raster_row (raster, y)}, 1);
    jpeg_finish_compress (encoder);
}

GBytes *
dp_jpeg_encode (const DpRaster *raster, const DpJpegSettings *settings, GError **error)
{
    g_autoptr (DpRaster) flat =
        dp_raster_convert (raster, dp_raster_n_colours (raster), 255, error);
    return flat ? dp_jpeg_run_encoder (write_pixels, &(Encoding){flat, settings}, error) : NULL;
}

static gboolean
pass_piece (DpRaster piece, const DpRaster *result, int left, int top,
            const DpJpegSettings *settings, GError **error)
{
    gsize start = top * piece.stride + (gsize) left * piece.n_channels;

    piece.width = MIN (piece.width - left, PIECE_SIDE);
    piece.height = MIN (piece.height - top, PIECE_SIDE);
    piece.data += start;
    g_autoptr (GBytes) file =
        dp_jpeg_run_encoder (write_pixels, &(Encoding){&piece, settings}, error);
    g_autoptr (DpRaster) decoded = file ? dp_jpeg_decode (file, FALSE, NULL, error) : NULL;
    for (int y = 0; decoded && y < decoded->height; y++)
        memcpy (dp_raster_row (result, y) + start, dp_raster_row (decoded, y), decoded->stride);
    return decoded != NULL;
}

DpRaster *
dp_jpeg_round_trip (const DpRaster *raster, const DpJpegSettings *settings, GError **error)
{
    g_autoptr (DpRaster) flat =
        dp_raster_convert (raster, dp_raster_n_colours (raster), 255, error);
    g_autoptr (DpRaster) result = flat ? dp_raster_copy (flat, error) : NULL;

    for (int top = 0; result && top < raster->height; top += PIECE_SIDE)
        for (int left = 0; left < raster->width; left += PIECE_SIDE)
            if (!pass_piece (*flat, result, left, top, settings, error))
                return NULL;
    return g_steal_pointer (&result);
}

static DpImage *
compress (const DpImage *image, int quality, GError **error)
{
    DpJpegSettings settings = {quality ? quality : DEFAULT_QUALITY,
                               .subsample = quality && quality < FULL_CHROMA_QUALITY,
                               .optimise = TRUE};
    g_autoptr (GBytes) file = dp_jpeg_encode (image->pixels, &settings, error);

    return file ? dp_jpeg_image_new (file, image->metadata, error) : NULL;
}

static GBytes *
encode (const DpImage *image, GError **error G_GNUC_UNUSED)
{
    return g_bytes_ref (image->jpeg);
}

const DpFormatHandler dp_jpeg_handler = {
    .load = load,
    .encode = encode,
    .compress = compress,
    .max_side = DP_MAX_JPEG_SIDE,
    .max_bits = 8,
    .is_opaque = TRUE,
    .kinds = (DP_HOLDS (DP_N_KINDS) - 1) & ~DP_HOLDS (DP_KIND_CICP),
    .needs_density = TRUE,
    .unpack = dp_jpeg_unpack,
    .join = dp_jpeg_join,
    .pack = dp_jpeg_pack,
    .strip = dp_jpeg_strip,
    .warn = dp_jpeg_warn,
};
