/* Decodes a PNG's pixels. */
#include "image/metadata/iptc.h"
#include "image/png/guard.h"
#include "image/png/png.h"

#include <string.h>

typedef struct {
    const guint8 *data;
    gsize size;
    DpRaster *raster;
    gboolean has_rows;
    GError *error;
    char cause[DP_PNG_CAUSE_BYTES];
} Reader;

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
    g_autoptr (GBytes) frame = NULL;
    g_autoptr (DpImage) image = dp_png_read_chunks (file, options, &frame, error);
    if (!image)
        return NULL;
    file = frame ? frame : file;

    Reader reader = {g_bytes_get_data (file, NULL), g_bytes_get_size (file), .cause = "no memory"};
    png_structp png = png_create_read_struct (PNG_LIBPNG_VER_STRING, reader.cause, dp_png_on_error,
                                              dp_png_on_warning);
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

const DpFormatHandler dp_png_handler = {
    .load = load,
    .encode = dp_png_encode,
    .kinds = DP_HOLDS (DP_N_KINDS) - 1,
    .unpack = dp_png_unpack,
    .join = dp_iptc_join_kind,
    .pack = dp_png_pack,
    .strip = dp_png_strip,
};
