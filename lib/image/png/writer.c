/* Encodes a PNG, in whichever way suits its pixels. */
#include "image/buffer.h"
#include "image/bytes.h"
#include "image/png/guard.h"
#include "image/png/png.h"

#include <string.h>
#include <zlib.h>

#define IDAT_BYTES 262144
/* The methods are tried on this many bands of rows, which hold about this many bytes in all. */
#define N_BANDS 8
#define SAMPLE_BYTES 200000
#define LEAST_BAND_ROWS 4
/* A slower method has to make the sample this much smaller. */
#define LEAST_SAVING 0.03

typedef struct {
    int filters, strategy, level;
} Method;

/* The quickest comes first. In a noisy photo, zlib's search for matches takes most of the time and
 * finds next to nothing. Smooth pictures need the search, and drawings are best left unfiltered. */
static const Method methods[] = {
    {PNG_FILTER_PAETH, Z_RLE, 6},
    {PNG_FILTER_NONE, Z_DEFAULT_STRATEGY, 7},
    {PNG_ALL_FILTERS, Z_DEFAULT_STRATEGY, 7},
    {PNG_ALL_FILTERS, Z_FILTERED, 7},
};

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

static gboolean
write_file (png_structp png, png_infop info, const DpImage *image, const Method *method,
            DpBuffer *buffer)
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
    png_set_filter (png, PNG_FILTER_TYPE_BASE, method->filters);
    png_set_compression_strategy (png, method->strategy);
    png_set_compression_level (png, method->level);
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
encode (const DpImage *image, const Method *method, GError **error)
{
    g_auto (DpBuffer) buffer = {0};
    char cause[DP_PNG_CAUSE_BYTES] = "no memory";
    png_structp png =
        png_create_write_struct (PNG_LIBPNG_VER_STRING, cause, dp_png_on_error, dp_png_on_warning);
    png_infop info = png_create_info_struct (png);
    gboolean written = info && write_file (png, info, image, method, &buffer);

    png_destroy_write_struct (&png, &info);
    if (!written)
        return dp_image_error (error, DP_ERROR_LIMIT, "the PNG could not be made: %s", cause);
    dp_buffer_append_bytes (&buffer, image->metadata->trailer);
    return dp_buffer_finish (&buffer, error);
}

static DpImage *
take_sample (const DpRaster *raster, GError **error)
{
    int band_rows = MAX ((int) (SAMPLE_BYTES / N_BANDS / raster->stride), LEAST_BAND_ROWS);

    if (raster->height <= N_BANDS * band_rows)
        return dp_image_new_from_raster (dp_raster_ref (raster), NULL);
    DpRaster *sample = dp_raster_new (raster->width, N_BANDS * band_rows, raster->n_channels,
                                      raster->depth, error);
    for (int band = 0; sample && band < N_BANDS; band++)
        memcpy (
            dp_raster_row (sample, band * band_rows),
            dp_raster_row (raster, (raster->height - band_rows) * (2 * band + 1) / (2 * N_BANDS)),
            band_rows * raster->stride);
    return dp_image_new_from_raster (sample, NULL);
}

GBytes *
dp_png_encode (const DpImage *image, GError **error)
{
    g_autoptr (DpImage) sample = take_sample (image->pixels, error);
    const Method *best = methods;
    double size_to_beat = G_MAXDOUBLE;

    if (!sample)
        return NULL;
    for (const Method *method = methods; method < methods + G_N_ELEMENTS (methods); method++) {
        g_autoptr (GBytes) file = encode (sample, method, error);
        if (!file)
            return NULL;
        if ((double) g_bytes_get_size (file) < size_to_beat) {
            best = method;
            size_to_beat =
                (double) g_bytes_get_size (file) * (method == methods ? 1 - LEAST_SAVING : 1);
        }
    }
    return encode (image, best, error);
}
