/* PNG's pixels, through libpng. It leaves by longjmp, so whatever must be freed is held by the
 * caller of the function that calls setjmp. */
#include "image/buffer.h"
#include "image/exif.h"
#include "image/png/png.h"

#include <png.h>
#include <string.h>
#include <zlib.h>

#define CAUSE_BYTES 200
#define IDAT_BYTES 262144
#define PROBE_ROW_STEP 16

typedef struct {
    const guint8 *data;
    gsize size;
    DpRaster *raster;
    gboolean has_rows;
    GError *error;
    char cause[CAUSE_BYTES];
} Reader;

static void
on_error (png_structp png, png_const_charp message)
{
    g_strlcpy (png_get_error_ptr (png), message, CAUSE_BYTES);
    png_longjmp (png, 1);
}

static void
on_warning (png_structp png G_GNUC_UNUSED, png_const_charp message G_GNUC_UNUSED)
{
}

/* libpng asks for image data in large pieces, so a short one is padded to let its rows through. */
static void
on_read (png_structp png, png_bytep data, size_t size)
{
    Reader *reader = png_get_io_ptr (png);
    gsize available = MIN (size, reader->size);

    if (size && !available)
        png_error (png, "it is truncated");
    memcpy (data, reader->data, available);
    memset (data + available, 0, size - available);
    reader->data += available;
    reader->size -= available;
}

static gboolean
read_pixels (png_structp png, png_infop info, Reader *reader)
{
    if (setjmp (png_jmpbuf (png)))
        return FALSE;
    png_set_read_fn (png, reader, on_read);
    /* dp_png_read_chunks has already checked the checksums and taken the metadata. */
    png_set_crc_action (png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    png_set_keep_unknown_chunks (png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_chunk_malloc_max (png, 0); /* older versions hold even skipped chunks to 8 MB */
    png_read_info (png, info);

    int depth = png_get_bit_depth (png, info), type = png_get_color_type (png, info);
    png_color_16 colour = {0}, *key = NULL;
    if (type != PNG_COLOR_TYPE_PALETTE && png_get_tRNS (png, info, NULL, NULL, &key))
        colour = *key;
    png_set_expand (png);
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap (png);
    int n_passes = png_set_interlace_handling (png);
    png_read_update_info (png, info);

    DpRaster *raster = reader->raster = dp_raster_new (
        (int) png_get_image_width (png, info), (int) png_get_image_height (png, info),
        png_get_channels (png, info), png_get_bit_depth (png, info), &reader->error);
    if (!raster)
        return FALSE;
    int mask = (1 << depth) - 1, scale = dp_sample_max (raster->depth) / mask;
    raster->has_key = key != NULL;
    raster->key[0] = ((type == PNG_COLOR_TYPE_GRAY ? colour.gray : colour.red) & mask) * scale;
    raster->key[1] = colour.green & mask;
    raster->key[2] = colour.blue & mask;

    for (int pass = 0; pass < n_passes; pass++)
        for (int y = 0; y < raster->height; y++) {
            png_read_row (png, NULL, dp_raster_row (raster, y));
            reader->has_rows = TRUE;
        }
    return TRUE;
}

static DpImage *
load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    g_autoptr (DpImage) image = dp_png_read_chunks (file, options, error);
    if (!image)
        return NULL;

    Reader reader = {g_bytes_get_data (file, NULL), g_bytes_get_size (file), .cause = "no memory"};
    png_structp png =
        png_create_read_struct (PNG_LIBPNG_VER_STRING, reader.cause, on_error, on_warning);
    png_infop info = png_create_info_struct (png);
    gboolean whole = info && read_pixels (png, info, &reader);

    png_destroy_read_struct (&png, &info, NULL);
    image->pixels = reader.raster;
    if (reader.error) {
        g_propagate_error (error, reader.error);
        return NULL;
    }
    if (!whole && !dp_report_damage ("PNG", reader.cause, options->salvage && reader.has_rows,
                                     &image->warning, error))
        return NULL;
    return g_steal_pointer (&image);
}

static void
on_write (png_structp png, png_bytep data, size_t size)
{
    dp_buffer_append (png_get_io_ptr (png), data, size);
}

static void
on_flush (png_structp png G_GNUC_UNUSED)
{
}

static void
write_records (png_structp png, const DpMetadata *metadata, gboolean late)
{
    for (guint i = 0; i < metadata->records->len; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        guint8 name[4];

        dp_write_big_endian (name, sizeof name, record->type);
        if (record->late == late)
            png_write_chunk (png, name, g_bytes_get_data (record->data, NULL),
                             g_bytes_get_size (record->data));
    }
}

/* Tells whether most pixels repeat their neighbour, as in drawings and screenshots. */
static gboolean
is_mostly_flat (const DpRaster *raster)
{
    gsize pixel_bytes = raster->stride / raster->width;
    gint64 balance = 0;

    for (int y = 0; y < raster->height; y += PROBE_ROW_STEP) {
        const guint8 *row = dp_raster_row (raster, y);
        for (gsize at = pixel_bytes; at < raster->stride; at += pixel_bytes)
            balance += memcmp (row + at, row + at - pixel_bytes, pixel_bytes) == 0 ? 1 : -1;
    }
    return balance > 0;
}

static gboolean
write_file (png_structp png, png_infop info, const DpImage *image, DpBuffer *buffer)
{
    if (setjmp (png_jmpbuf (png)))
        return FALSE;
    const DpRaster *raster = image->pixels;
    int type = (raster->n_channels >= 3 ? PNG_COLOR_MASK_COLOR : 0) |
               (dp_raster_has_alpha (raster) && !raster->has_key ? PNG_COLOR_MASK_ALPHA : 0);

    png_set_write_fn (png, buffer, on_write, on_flush);
    png_set_IHDR (png, info, raster->width, raster->height, raster->depth, type,
                  image->interlaced ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE,
                  PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_buffer_size (png, IDAT_BYTES);
    /* In a photo, zlib's search for matches takes most of the time and finds next to nothing. */
    if (!is_mostly_flat (raster)) {
        png_set_filter (png, PNG_FILTER_TYPE_BASE, PNG_FILTER_PAETH);
        png_set_compression_strategy (png, Z_RLE);
    }
    png_write_info (png, info);
    write_records (png, image->metadata, FALSE);
    if (raster->has_key) {
        guint8 key[sizeof raster->key];
        for (gsize c = 0; c < G_N_ELEMENTS (raster->key); c++)
            dp_write_big_endian (key + 2 * c, 2, raster->key[c]);
        png_write_chunk (png, (png_const_bytep) "tRNS", key, 2 * dp_raster_n_colours (raster));
        png_set_filler (png, 0, PNG_FILLER_AFTER);
    }
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap (png);
    for (int pass = png_set_interlace_handling (png); pass > 0; pass--)
        for (int y = 0; y < raster->height; y++)
            png_write_row (png, dp_raster_row (raster, y));
    write_records (png, image->metadata, TRUE);
    png_write_end (png, NULL);
    return TRUE;
}

static GBytes *
encode (const DpImage *image, GError **error)
{
    g_auto (DpBuffer) buffer = {0};
    char cause[CAUSE_BYTES] = "no memory";
    png_structp png = png_create_write_struct (PNG_LIBPNG_VER_STRING, cause, on_error, on_warning);
    png_infop info = png_create_info_struct (png);
    gboolean written = info && write_file (png, info, image, &buffer);

    png_destroy_write_struct (&png, &info);
    if (!written)
        return dp_image_error (error, DP_ERROR_LIMIT, "the PNG could not be made: %s", cause);
    dp_buffer_append_bytes (&buffer, image->metadata->trailer);
    return dp_buffer_finish (&buffer, error);
}

const DpFormatHandler dp_png_handler = {load, encode, .unpack = dp_png_unpack, dp_png_pack,
                                        dp_png_strip};
