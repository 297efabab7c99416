#include "image/bits.h"

#include "image/buffer.h"
#include "image/jpeg/coefficients.h"

#include <math.h>

/* A pass over the host bits reads them, sets them to those wanted, or flips them at random. */
typedef struct {
    DpBuffer *read;
    const guint8 *wanted;
    DpStream *stream;
    guint64 flip_below; /* A bit flips when the stream's next word is below this. */
} Pass;

/* Takes the next host bit, the parity of @value, and returns whether it is to flip. */
static inline gboolean
visit (Pass *pass, int value)
{
    if (pass->wanted)
        return (*pass->wanted++ ^ value) & 1;
    if (pass->stream)
        return dp_stream_word (pass->stream) < pass->flip_below;
    if (pass->read)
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
    /* A pixel that landed on the colour key would turn clear, so it moves the other way, or at the
     * end of the range moves past the key. */
    if (dp_raster_hits_key (raster, row, x))
        dp_sample_set (row, at, raster->depth,
                       before + (before == 0 || before == max ? 3 * step : -step));
    /* The drift decays, so that no pixel has to make up for a long stretch of clipped ones. */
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

            if (dp_raster_has_alpha (raster) && dp_raster_opacity (raster, row, x) == 0)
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

static gboolean
read_blocks (Pass *pass, const DpImage *image, gsize count, GError **error)
{
    g_autoptr (DpCoefficients) coefficients =
        dp_coefficients_read (image, count / DP_BITS_PER_BLOCK + 1, error);

    if (!coefficients)
        return FALSE;
    const DpComponent *luma = &coefficients->components[0];
    gsize n_blocks = (gsize) luma->blocks_wide * dp_count_blocks (luma->height);
    if (dp_buffer_reserve (pass->read, n_blocks * DP_BITS_PER_BLOCK))
        pass_blocks (pass, luma);
    return TRUE;
}

static void
read_pixels (Pass *pass, const DpRaster *raster, gsize count)
{
    gsize per_row = (gsize) raster->width * dp_raster_n_colours (raster);
    DpRaster row = *raster;

    row.height = 1;
    if (!dp_buffer_reserve (pass->read, MIN (count, per_row * raster->height) + per_row))
        return;
    for (int y = 0; y < raster->height && pass->read->size < count; y++) {
        row.data = dp_raster_row (raster, y);
        pass_pixels (pass, &row);
    }
}

GBytes *
dp_image_read_first_bits (const DpImage *image, gsize count, GError **error)
{
    g_auto (DpBuffer) bits = {0};
    Pass pass = {.read = &bits};

    if (!image->jpeg)
        read_pixels (&pass, image->pixels, count);
    else if (!read_blocks (&pass, image, count, error))
        return NULL;
    bits.size = MIN (bits.size, count);
    return dp_buffer_finish (&bits, error);
}

GBytes *
dp_image_read_bits (const DpImage *image, GError **error)
{
    return dp_image_read_first_bits (image, G_MAXSIZE, error);
}

static DpImage *
rewrite (const DpImage *image, Pass *pass, GError **error)
{
    if (image->jpeg) {
        g_autoptr (DpCoefficients) coefficients = dp_coefficients_read (image, 0, error);
        if (!coefficients)
            return NULL;
        pass_blocks (pass, &coefficients->components[0]);
        return dp_coefficients_write (coefficients, image, error);
    }
    DpRaster *raster = dp_raster_copy (image->pixels, error);
    if (raster)
        pass_pixels (pass, raster);
    return dp_image_new_from_raster (raster, image);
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
