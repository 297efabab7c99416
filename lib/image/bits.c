#include "image/bits.h"

#include "image/buffer.h"
#include "image/coefficients.h"
#include "image/jpeg.h"

#include <math.h>

#define TALLEST_MCU 32

/* One pass over the host bits, which does one of three things. */
typedef struct {
    DpBuffer *read;
    const guint8 *wanted;
    DpStream *stream;
    guint64 flip_below; /* of the stream's words */
} Pass;

/* Takes the next host bit, the parity of @value, and returns whether it is to flip. */
static inline gboolean
visit (Pass *pass, int value)
{
    if (pass->wanted)
        return (*pass->wanted++ ^ value) & 1;
    if (pass->stream)
        return dp_stream_word (pass->stream) < pass->flip_below;
    pass->read->data[pass->read->size++] = value & 1;
    return FALSE;
}

/* Moves the samples in the mask @flips by one. The heaviest goes first, each against the @drift
 * of luma along the row so far; noise just inverts the bit. Returns the new drift. */
static float
flip_pixel (const DpRaster *raster, guint8 *row, int x, guint flips, gboolean is_noise, float drift)
{
    static const float weights[3] = {DP_LUMA_RED, DP_LUMA_GREEN, DP_LUMA_BLUE};
    static const int heaviest_first[3] = {1, 0, 2};
    int max = dp_sample_max (raster->depth), before = 0, step = 0;
    gsize at = 0;

    for (int i = 0; i < 3; i++) {
        int c = heaviest_first[i];
        if (!(flips >> c & 1))
            continue;
        at = (gsize) x * raster->n_channels + c;
        before = dp_sample_get (row, at, raster->depth);
        step = is_noise || before == 0 || before == max ? (before ^ 1) - before
               : drift > 0                              ? -1
                                                        : 1;
        dp_sample_set (row, at, raster->depth, before + step);
        drift += weights[c] * (float) step;
    }
    /* On the colour key the pixel would turn clear, so it goes the other way, or else past. */
    if (dp_raster_hits_key (raster, row, x))
        dp_sample_set (row, at, raster->depth,
                       before + (before == 0 || before == max ? 3 * step : -step));
    /* Forgetting keeps each pixel's own change small, and a clipped stretch from being repaid. */
    return drift / 4;
}

static void
pass_pixels (Pass *pass, const DpRaster *raster)
{
    int n_colours = dp_raster_n_colours (raster);

    for (int y = 0; y < raster->height; y++) {
        guint8 *row = dp_raster_row (raster, y);
        float drift = 0;

        for (int x = 0; x < raster->width; x++) {
            gsize first = (gsize) x * raster->n_channels;
            guint flips = 0;

            if (dp_raster_has_alpha (raster) &&
                !dp_sample_get (row, first + n_colours, raster->depth))
                continue;
            for (int c = 0; c < n_colours; c++)
                flips |= (guint) visit (pass, dp_sample_get (row, first + c, raster->depth)) << c;
            if (flips)
                drift = flip_pixel (raster, row, x, flips, pass->stream != NULL, drift);
        }
    }
}

/* Either direction changes luma as much, and the one towards zero keeps the file small. Zeros
 * move by a scrambled sign, so that they form no pattern. */
static void
pass_blocks (Pass *pass, const DpComponent *component)
{
    guint32 scramble = 0;

    for (int row = 0; row < dp_count_blocks (component->height); row++)
        for (int column = 0; column < dp_count_blocks (component->width); column++)
            for (int place = 1; place <= DP_BITS_PER_BLOCK; place++) {
                gint16 *value = dp_component_block (component, column, row) + dp_zigzag[place];
                scramble = scramble * 1664525 + 1013904223;
                if (visit (pass, *value))
                    *value += *value > 0 || (*value == 0 && scramble >> 31) ? -1 : 1;
            }
}

GBytes *
dp_image_read_bits (const DpImage *image, GError **error)
{
    g_autoptr (DpCoefficients) coefficients = NULL;
    g_auto (DpBuffer) bits = {0};
    Pass pass = {.read = &bits};

    if (image->jpeg) {
        if (!(coefficients = dp_coefficients_read (image, error)))
            return NULL;
        const DpComponent *luma = &coefficients->components[0];
        if (dp_buffer_reserve (&bits,
                               (gsize) luma->blocks_wide * luma->blocks_high * DP_BITS_PER_BLOCK))
            pass_blocks (&pass, luma);
    } else if (dp_buffer_reserve (&bits, (gsize) image->width * image->height * 3)) {
        pass_pixels (&pass, image->pixels);
    }
    return dp_buffer_finish (&bits, error);
}

static GBytes *
read_top_rows (const DpImage *image, int height, GError **error)
{
    DpImage top = {.width = image->width, .height = height};

    if (image->jpeg) {
        g_autoptr (GBytes) file = top.jpeg = dp_jpeg_cut_short (image->jpeg, height, error);
        return file ? dp_image_read_bits (&top, error) : NULL;
    }
    DpRaster rows = *image->pixels;
    rows.height = height;
    top.pixels = &rows;
    return dp_image_read_bits (&top, error);
}

/* How many bits a row holds depends on its clear pixels, so more rows are read until they do. */
GBytes *
dp_image_read_first_bits (const DpImage *image, gsize count, GError **error)
{
    gsize per_row = image->jpeg ? (gsize) image->width * DP_BITS_PER_BLOCK / DP_BLOCK_AREA
                                : (gsize) image->width * dp_raster_n_colours (image->pixels);
    gsize step = image->jpeg ? TALLEST_MCU : 1;

    for (gsize n_rows = (count / MAX (per_row, 1) / step + 1) * step;; n_rows *= 4) {
        int height = (int) MIN (n_rows, (gsize) image->height);
        g_autoptr (GBytes) bits = read_top_rows (image, height, error);

        if (!bits)
            return NULL;
        if (g_bytes_get_size (bits) >= count || height == image->height)
            return g_bytes_new_from_bytes (bits, 0, MIN (count, g_bytes_get_size (bits)));
    }
}

static DpImage *
rewrite (const DpImage *image, Pass *pass, GError **error)
{
    if (image->jpeg) {
        g_autoptr (DpCoefficients) coefficients = dp_coefficients_read (image, error);
        if (!coefficients)
            return NULL;
        pass_blocks (pass, &coefficients->components[0]);
        return dp_coefficients_write (coefficients, image, error);
    }
    DpRaster *raster = dp_raster_copy (image->pixels, error);
    if (raster)
        pass_pixels (pass, raster);
    return dp_image_new_from_raster (raster, image->format == DP_FORMAT_PNG ? image : NULL);
}

DpImage *
dp_image_write_bits (const DpImage *image, const guint8 *bits, GError **error)
{
    return bits ? rewrite (image, &(Pass){.wanted = bits}, error) : dp_image_ref (image);
}

DpImage *
dp_image_flip_bits (const DpImage *image, double probability, DpStream *stream, GError **error)
{
    Pass pass = {.stream = stream, .flip_below = (guint64) ldexp (probability, 32)};
    return rewrite (image, &pass, error);
}
