/* Decodes the first page of a TIFF file as it is stored, without its orientation. */
#include "image/metadata/exif.h"
#include "image/tiff/library.h"

#include <string.h>

#define MOST_SAMPLES 64
/* A tile of up to this many pixels may be larger than the picture, whatever the limit on those. */
#define SMALL_TILE_PIXELS (1024 * 1024)

typedef struct {
    DpTiffStream stream;
    guint32 width, height;
    guint16 bits, n_samples, sample_format, photometric, compression, planar;
    int n_colours; /* samples before the extra ones */
    gboolean has_alpha, is_premultiplied;
    guint16 *map[3];
    /* A piece is a strip or a tile. */
    gboolean is_tiled;
    guint32 piece_width, piece_height;
    DpRaster *raster;
} Reader;

static void
reader_clear (Reader *reader)
{
    dp_tiff_stream_clear (&reader->stream);
    dp_raster_unref (reader->raster);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reader, reader_clear)

static const char *
cause_of (const Reader *reader)
{
    return reader->stream.ran_out    ? "it is truncated"
           : reader->stream.cause[0] ? reader->stream.cause
                                     : "its pixels do not decode";
}

static void
read_layout (Reader *reader)
{
    TIFF *tiff = reader->stream.tiff;
    guint16 n_extra = 0, *extra = NULL;

    dp_libtiff.TIFFGetField (tiff, TIFFTAG_IMAGEWIDTH, &reader->width);
    dp_libtiff.TIFFGetField (tiff, TIFFTAG_IMAGELENGTH, &reader->height);
    dp_libtiff.TIFFGetField (tiff, TIFFTAG_PHOTOMETRIC, &reader->photometric);
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_BITSPERSAMPLE, &reader->bits);
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_SAMPLESPERPIXEL, &reader->n_samples);
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_SAMPLEFORMAT, &reader->sample_format);
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_COMPRESSION, &reader->compression);
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_PLANARCONFIG, &reader->planar);
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_EXTRASAMPLES, &n_extra, &extra);
    if (reader->photometric == PHOTOMETRIC_YCBCR && reader->compression == COMPRESSION_JPEG &&
        reader->planar == PLANARCONFIG_CONTIG &&
        dp_libtiff.TIFFSetField (tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        reader->photometric = PHOTOMETRIC_RGB;
    if (reader->photometric == PHOTOMETRIC_PALETTE)
        dp_libtiff.TIFFGetField (tiff, TIFFTAG_COLORMAP, &reader->map[0], &reader->map[1],
                                 &reader->map[2]);

    reader->n_colours = reader->photometric == PHOTOMETRIC_SEPARATED                      ? 4
                        : reader->photometric == PHOTOMETRIC_RGB                          ? 3
                        : reader->photometric <= PHOTOMETRIC_MINISBLACK || reader->map[0] ? 1
                                                                                          : 0;
    reader->is_premultiplied =
        n_extra && extra[0] == EXTRASAMPLE_ASSOCALPHA && reader->n_colours % 2;
    reader->has_alpha =
        reader->n_colours && reader->n_samples > reader->n_colours &&
        (reader->is_premultiplied || (n_extra && extra[0] == EXTRASAMPLE_UNASSALPHA));

    reader->is_tiled = dp_libtiff.TIFFIsTiled (tiff);
    reader->piece_width = reader->width;
    if (reader->is_tiled)
        dp_libtiff.TIFFGetField (tiff, TIFFTAG_TILEWIDTH, &reader->piece_width);
    dp_libtiff.TIFFGetFieldDefaulted (
        tiff, reader->is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &reader->piece_height);
    if (!reader->is_tiled)
        reader->piece_height = MIN (reader->piece_height, reader->height);
}

static gboolean
check_layout (const Reader *reader, const DpLoadOptions *options, GError **error)
{
    gboolean is_float = reader->sample_format == SAMPLEFORMAT_IEEEFP && reader->bits == 32;
    gboolean is_plain = reader->bits <= 16 && (reader->sample_format == SAMPLEFORMAT_UINT ||
                                               reader->sample_format == SAMPLEFORMAT_VOID);
    guint64 piece_pixels = (guint64) reader->piece_width * reader->piece_height;

    if (!reader->width || !reader->height || !piece_pixels || !reader->bits ||
        reader->n_samples < reader->n_colours || reader->n_samples > MOST_SAMPLES)
        return dp_report_damage ("TIFF", "its header makes no sense", FALSE, NULL, error);
    if (!dp_check_size (reader->width, reader->height, options, error) ||
        (piece_pixels > SMALL_TILE_PIXELS &&
         !dp_check_size (reader->piece_width, reader->piece_height, options, error)))
        return FALSE;
    if (!is_plain && !(is_float && options->salvage && !reader->map[0]))
        return dp_report_deep_samples ("TIFF", error);
    return dp_libtiff.TIFFIsCODECConfigured (reader->compression) ||
           dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                          "this libtiff has no codec for the file's compression, number %d; save "
                          "the picture again with LZW or ZIP",
                          reader->compression);
}

/* Returns sample @index of @row from 0 to @max. Odd sizes are packed from the high bits down. */
static int
sample_at (const guint8 *row, gsize index, int bits, int max)
{
    guint32 value = 0;

    if (bits == 32) {
        float level = ((const float *) row)[index];
        return level > 0 ? (int) (MIN (level, 1) * (float) max + 0.5F) : 0;
    }
    if (bits == 8 || bits == 16)
        value = dp_sample_get (row, index, bits);
    else
        for (gsize bit = index * bits; bit < (index + 1) * bits; bit++)
            value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return dp_sample_scale (value, (1U << bits) - 1, max);
}

/* Puts sample @s of @count pixels into the raster from @out on. They are @step apart in @in. */
static void
put_samples (const Reader *reader, const guint8 *in, gsize first, gsize step, gsize count, int s,
             guint8 *out)
{
    int depth = reader->raster->depth, max = dp_sample_max (depth), bits = reader->bits;
    gsize n_channels = reader->raster->n_channels,
          c = s < reader->n_colours ? (gsize) s : n_channels - 1;
    int inversion = s == 0 && reader->photometric == PHOTOMETRIC_MINISWHITE ? max : 0;

    for (gsize x = 0; x < count && s == 0 && reader->map[0]; x++) {
        int index = sample_at (in, first + x * step, bits, (1 << bits) - 1);
        for (gsize k = 0; k < 3; k++)
            dp_sample_set (out, x * n_channels + k, depth,
                           dp_sample_scale (reader->map[k][index], 65535, max));
    }
    for (gsize x = 0; x < count && (s > 0 || !reader->map[0]); x++)
        dp_sample_set (out, x * n_channels + c, depth,
                       inversion ^ sample_at (in, first + x * step, bits, max));
}

/* Pieces are numbered across, then down, then by plane. Returns FALSE if any does not decode. */
static gboolean
read_pieces (const Reader *reader, guint8 *piece, gsize stride)
{
    const DpRaster *raster = reader->raster;
    gboolean is_planar = reader->planar == PLANARCONFIG_SEPARATE;
    int n_used = reader->n_colours + reader->has_alpha;
    gsize pixel_bytes = raster->stride / raster->width;
    guint32 number = 0;

    for (int plane = 0; plane < (is_planar ? n_used : 1); plane++)
        for (gsize top = 0; top < reader->height; top += reader->piece_height)
            for (gsize left = 0; left < reader->width; left += reader->piece_width) {
                gsize n_rows = MIN (reader->piece_height, reader->height - top);
                tmsize_t size =
                    (tmsize_t) (stride * (reader->is_tiled ? reader->piece_height : n_rows));
                if ((reader->is_tiled ? dp_libtiff.TIFFReadEncodedTile
                                      : dp_libtiff.TIFFReadEncodedStrip) (
                        reader->stream.tiff, number++, piece, size) != size)
                    return FALSE;
                for (gsize y = 0; y < n_rows; y++)
                    for (int s = plane; s < (is_planar ? plane + 1 : n_used); s++)
                        put_samples (reader, piece + y * stride, is_planar ? 0 : s,
                                     is_planar ? 1 : reader->n_samples,
                                     MIN (reader->piece_width, reader->width - left), s,
                                     dp_raster_row (raster, (int) (top + y)) + left * pixel_bytes);
            }
    return TRUE;
}

static gboolean
read_samples (Reader *reader, gboolean *whole, GError **error)
{
    int per_piece = reader->planar == PLANARCONFIG_SEPARATE ? 1 : reader->n_samples;
    gsize stride = ((gsize) reader->piece_width * per_piece * reader->bits + 7) / 8;
    int n_channels = (reader->map[0] ? 3 : reader->n_colours) + reader->has_alpha;

    reader->raster = dp_raster_new ((int) reader->width, (int) reader->height, n_channels,
                                    reader->bits > 8 ? 16 : 8, error);
    g_autoptr (DpRaster) piece =
        reader->raster ? dp_raster_new ((int) stride, (int) reader->piece_height, 1, 8, error)
                       : NULL;
    *whole = piece && read_pieces (reader, piece->data, stride);
    if (piece && reader->is_premultiplied)
        dp_raster_unpremultiply (reader->raster);
    return piece != NULL;
}

/* libtiff converts the other colour spaces, such as Lab and YCbCr, to 8-bit RGB. It turns nothing
 * if it is asked for the file's own orientation. */
static gboolean
read_converted (Reader *reader, gboolean *whole, GError **error)
{
    TIFF *tiff = reader->stream.tiff;
    guint16 orientation = ORIENTATION_TOPLEFT;
    char cause[1024];

    if (!dp_libtiff.TIFFRGBAImageOK (tiff, cause))
        return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                              "this kind of TIFF is not supported (%s); convert it to RGB first",
                              cause);
    g_autoptr (DpRaster) packed =
        dp_raster_new ((int) reader->width, (int) reader->height, 4, 8, error);
    if (!packed || !(reader->raster = dp_raster_new (packed->width, packed->height, 3, 8, error)))
        return FALSE;
    dp_libtiff.TIFFGetFieldDefaulted (tiff, TIFFTAG_ORIENTATION, &orientation);
    guint32 *words = (guint32 *) packed->data;
    *whole = dp_libtiff.TIFFReadRGBAImageOriented (tiff, reader->width, reader->height, words,
                                                   orientation, 1);
    for (gsize i = 0; i < (gsize) reader->width * reader->height; i++)
        memcpy (reader->raster->data + 3 * i,
                (guint8[]){TIFFGetR (words[i]), TIFFGetG (words[i]), TIFFGetB (words[i])}, 3);
    return TRUE;
}

static gboolean
take_pixels (const Reader *reader, DpImage *image, GError **error)
{
    image->coding.compression = reader->compression;
    if (!reader->n_colours)
        dp_image_add_loss (
            image, "the TIFF's colour space cannot be marked, so the picture became 8-bit RGB");
    if (reader->n_samples > (reader->n_colours ? reader->n_colours + reader->has_alpha : 3))
        dp_image_add_loss (image, DP_LOSS_CHANNELS);
    if (reader->map[0])
        image->widening = DP_WIDENED_PALETTE;
    else if (reader->bits < 8)
        image->widening = DP_WIDENED_LEVELS;
    else if (reader->bits % 8)
        image->widening = "TIFF is written with 8 or 16 bits, so the picture became 16-bit";
    else if (reader->compression == COMPRESSION_JPEG || reader->compression == COMPRESSION_WEBP)
        image->widening = "the TIFF is written without loss, which takes more room";
    if (reader->n_colours == 4)
        image->coding.inks = dp_raster_ref (reader->raster);
    image->pixels = image->coding.inks ? dp_inks_to_rgb (reader->raster, error)
                                       : dp_raster_ref (reader->raster);
    return image->pixels != NULL;
}

DpImage *
dp_tiff_load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    DpBuffer content = {(guint8 *) g_bytes_get_data (file, NULL), .size = g_bytes_get_size (file)};
    g_auto (Reader) reader = {.stream.buffer = &content};
    gboolean whole = FALSE;
    guint64 next;
    DpTiff tags;

    dp_tiff_open (&tags, file);
    if (dp_tiff_is_raw (&tags))
        return dp_image_error (error, DP_ERROR_UNSUPPORTED,
                               "camera raw files are not supported; develop the picture first");
    if (!dp_tiff_stream_open (&reader.stream, "rm"))
        return dp_damage_error (error, "TIFF", cause_of (&reader));
    read_layout (&reader);
    if (!check_layout (&reader, options, error) ||
        !(reader.n_colours ? read_samples : read_converted) (&reader, &whole, error))
        return NULL;

    g_autoptr (DpImage) image =
        dp_image_new ((int) reader.width, (int) reader.height, dp_metadata_new (DP_FORMAT_TIFF));
    g_array_unref (dp_ifd_read (&tags, tags.first, &next));
    reader.stream.ran_out |= next >= tags.size || dp_exif_is_cut (&tags);
    if ((!whole || reader.stream.ran_out) &&
        !dp_report_damage ("TIFF", cause_of (&reader), options->salvage, &image->warning, error))
        return NULL;
    if (next && options->salvage && !image->warning)
        image->warning = g_strdup ("the TIFF file has several pages; using the first");
    if (!take_pixels (&reader, image, error) || !dp_tiff_read_tags (&tags, image, error))
        return NULL;
    return g_steal_pointer (&image);
}
