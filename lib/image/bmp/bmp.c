/*   file header | info header, of 12 to 124 bytes | masks | palette | rows | colour profile */
#include "image/bmp/bmp.h"

#include "image/bytes.h"

#include <string.h>

#define PIXELS_OFFSET 10
#define FILE_HEADER_BYTES 14
#define CORE_HEADER_BYTES 12
#define INFO_HEADER_BYTES 40
#define V3_HEADER_BYTES 56
#define OS2_HEADER_BYTES 64
#define V5_HEADER_BYTES 124
/* These count from the start of the info header. */
#define COMPRESSION_OFFSET 16
#define DENSITY_OFFSET 24
#define SPACE_OFFSET 56
#define PROFILE_OFFSET 112

enum {
    PLAIN = 0,
    RLE8 = 1,
    RLE4 = 2,
    MASKS = 3,
    ALPHA_MASKS = 6
};
enum {
    END_OF_ROW,
    END_OF_PICTURE,
    JUMP
};

typedef struct {
    const guint8 *data;
    gsize size, start;
    guint32 header_bytes, compression, masks[4];
    gint64 width, height;
    gboolean is_top_down;
    int bits;
    guint8 palette[256][3];
    DpRaster *raster;
} Bmp;

/* Reads a field of the info header. Past the end of the file, fields are 0. */
static guint32
get (const Bmp *bmp, gsize offset, int n_bytes)
{
    offset += FILE_HEADER_BYTES;
    return offset + n_bytes <= bmp->size ? dp_read_little_endian (bmp->data + offset, n_bytes) : 0;
}

static void
read_colours (Bmp *bmp)
{
    static const guint32 usual_masks[2][3] = {{0x7C00, 0x3E0, 0x1F}, {0xFF0000, 0xFF00, 0xFF}};
    gsize entry_bytes = bmp->header_bytes == CORE_HEADER_BYTES ? 3 : 4;
    int n_masks = bmp->compression == ALPHA_MASKS || bmp->header_bytes >= V3_HEADER_BYTES ? 4 : 3;

    memcpy (bmp->masks, usual_masks[bmp->bits > 16], sizeof usual_masks[0]);
    for (int c = 0; bmp->compression >= MASKS && c < n_masks; c++)
        bmp->masks[c] = get (bmp, INFO_HEADER_BYTES + 4 * c, 4);
    for (gsize i = 0; bmp->bits <= 8 && i < 1U << bmp->bits; i++)
        for (int c = 0; c < 3; c++)
            bmp->palette[i][c] = get (bmp, bmp->header_bytes + i * entry_bytes + 2 - c, 1);
}

static gboolean
read_header (Bmp *bmp, GError **error)
{
    bmp->header_bytes = get (bmp, 0, 4);
    if (bmp->size < FILE_HEADER_BYTES + (gsize) MAX (bmp->header_bytes, CORE_HEADER_BYTES))
        return dp_report_damage ("BMP", "it is truncated", FALSE, NULL, error);
    gboolean is_core = bmp->header_bytes == CORE_HEADER_BYTES;
    gint64 height = (gint32) (is_core ? get (bmp, 6, 2) : get (bmp, 8, 4));
    int bits = bmp->bits = (int) get (bmp, is_core ? 10 : 14, 2);

    bmp->start = dp_read_little_endian (bmp->data + PIXELS_OFFSET, 4);
    bmp->width = (gint32) get (bmp, 4, is_core ? 2 : 4);
    bmp->height = ABS (height);
    bmp->is_top_down = height < 0;
    if (bmp->header_bytes > COMPRESSION_OFFSET)
        bmp->compression = get (bmp, COMPRESSION_OFFSET, 4);
    gboolean has_masks = (bmp->compression == MASKS || bmp->compression == ALPHA_MASKS) &&
                         bmp->header_bytes != OS2_HEADER_BYTES;
    if ((bmp->compression > RLE4 && !has_masks) || bits > 32)
        return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                              "this rare kind of BMP is not supported; convert it to PNG first");
    gboolean suits = has_masks                  ? bits == 16 || bits == 32
                     : bmp->compression == RLE8 ? bits == 8
                     : bmp->compression == RLE4 ? bits == 4
                                                : bits == 24 || (bits && !(bits & (bits - 1)));
    if (!suits || bmp->width < 1 || bmp->height < 1 || bmp->header_bytes < CORE_HEADER_BYTES ||
        bmp->start < FILE_HEADER_BYTES + bmp->header_bytes)
        return dp_report_damage ("BMP", "its header makes no sense", FALSE, NULL, error);
    read_colours (bmp);
    return TRUE;
}

static guint8 *
pixel_at (const Bmp *bmp, gint64 x, gint64 row)
{
    gint64 y = bmp->is_top_down ? row : bmp->height - 1 - row;
    return dp_raster_row (bmp->raster, (int) y) + x * bmp->raster->n_channels;
}

static void
put_index (const Bmp *bmp, gint64 x, gint64 row, int index)
{
    if (x < bmp->width && row < bmp->height)
        memcpy (pixel_at (bmp, x, row), bmp->palette[index], 3);
}

/* Indices are packed from the high bits down. */
static int
index_at (const guint8 *bytes, gint64 x, int bits)
{
    return bytes[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1 << bits) - 1);
}

/* These two return whether the file holds all the rows. */
static gboolean
read_rows (const Bmp *bmp)
{
    gsize used = (bmp->width * bmp->bits + 7) / 8, at = bmp->start;
    int n_bytes = bmp->bits / 8, shifts[4];

    for (int c = 0; c < 4; c++)
        shifts[c] = bmp->masks[c] ? g_bit_nth_lsf (bmp->masks[c], -1) : 0;
    for (gint64 row = 0; row < bmp->height; row++, at += (used + 3) / 4 * 4) {
        if (at > bmp->size || used > bmp->size - at)
            return FALSE;
        for (gint64 x = 0; bmp->bits <= 8 && x < bmp->width; x++)
            put_index (bmp, x, row, index_at (bmp->data + at, x, bmp->bits));
        for (gint64 x = 0; bmp->bits > 8 && x < bmp->width; x++) {
            guint32 value = dp_read_little_endian (bmp->data + at + x * n_bytes, n_bytes);
            guint8 *pixel = pixel_at (bmp, x, row);
            for (int c = 0; c < bmp->raster->n_channels; c++)
                pixel[c] = dp_sample_scale ((value & bmp->masks[c]) >> shifts[c],
                                            MAX (bmp->masks[c] >> shifts[c], 1), 255);
        }
    }
    return TRUE;
}

/* A pair of bytes is a count and what to repeat, or zero and a command. A command above JUMP
 * counts the indices that follow. */
static gboolean
read_runs (const Bmp *bmp)
{
    gint64 x = 0, row = 0;

    for (gsize at = bmp->start; row < bmp->height;) {
        if (at > bmp->size - 2)
            return FALSE;
        const guint8 *pair = bmp->data + at;
        int count = pair[0], command = pair[1];
        gsize n_more = count || command < JUMP ? 0
                       : command == JUMP       ? 2
                                               : (command * bmp->bits + 15) / 16 * 2;

        at += 2 + n_more;
        if (at > bmp->size)
            return FALSE;
        if (count) {
            for (int i = 0; i < count; i++)
                put_index (bmp, x++, row, index_at (pair + 1, i % (8 / bmp->bits), bmp->bits));
        } else if (command == END_OF_PICTURE) {
            break;
        } else if (command == END_OF_ROW) {
            x = 0;
            row++;
        } else if (command == JUMP) {
            x += pair[2];
            row += pair[3];
        } else {
            for (int i = 0; i < command; i++)
                put_index (bmp, x++, row, index_at (pair + 2, i, bmp->bits));
        }
    }
    return TRUE;
}

/* Some writers declare alpha and leave it zero, and viewers show such a picture as opaque. */
static void
mend_alpha (const DpRaster *raster)
{
    gsize n_bytes = raster->stride * raster->height, at = 3;

    while (at < n_bytes && !raster->data[at])
        at += 4;
    for (gsize i = 3; at >= n_bytes && i < n_bytes; i += 4)
        raster->data[i] = 255;
}

static gboolean
read_metadata (const Bmp *bmp, DpImage *image, gboolean salvage, GError **error)
{
    guint8 density[DP_DENSITY_BYTES] = {[DP_DENSITY_UNIT] = 1};
    guint32 across = get (bmp, DENSITY_OFFSET, 4), down = get (bmp, DENSITY_OFFSET + 4, 4);

    dp_write_big_endian (density, 4, across);
    dp_write_big_endian (density + 4, 4, down);
    if (bmp->header_bytes >= INFO_HEADER_BYTES && (gint32) across > 0 && (gint32) down > 0)
        dp_metadata_add (image->metadata, DP_KIND_DENSITY, FALSE,
                         g_bytes_new (density, sizeof density));
    if (bmp->header_bytes < V5_HEADER_BYTES || get (bmp, SPACE_OFFSET, 4) != DP_FOURCC ("MBED"))
        return TRUE;

    guint64 start = FILE_HEADER_BYTES + (guint64) get (bmp, PROFILE_OFFSET, 4);
    guint32 size = get (bmp, PROFILE_OFFSET + 4, 4);
    if (start + size > bmp->size)
        return dp_report_damage ("BMP", "it is truncated", salvage, &image->warning, error);
    return dp_metadata_add_copy (image->metadata, DP_KIND_ICC, bmp->data + start, size, error);
}

static DpImage *
load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    Bmp bmp = {.data = g_bytes_get_data (file, NULL), .size = g_bytes_get_size (file)};

    if (!read_header (&bmp, error) || !dp_check_size (bmp.width, bmp.height, options, error))
        return NULL;
    g_autoptr (DpImage) image =
        dp_image_new ((int) bmp.width, (int) bmp.height, dp_metadata_new (DP_FORMAT_BMP));
    image->pixels = bmp.raster =
        dp_raster_new (image->width, image->height, bmp.masks[3] ? 4 : 3, 8, error);
    if (!bmp.raster)
        return NULL;
    gboolean whole =
        (bmp.compression == RLE8 || bmp.compression == RLE4 ? read_runs : read_rows) (&bmp);
    if (!whole &&
        !dp_report_damage ("BMP", "it is truncated", options->salvage, &image->warning, error))
        return NULL;
    if (bmp.masks[3])
        mend_alpha (bmp.raster);
    return read_metadata (&bmp, image, options->salvage, error) ? g_steal_pointer (&image) : NULL;
}

const DpFormatHandler dp_bmp_handler = {.load = load};
