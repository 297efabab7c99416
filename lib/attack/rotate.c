/* Mirrors and turns. Angles are clockwise; the canvas grows, and its corners are white. */
#include "attack/step.h"
#include "dsp/clones.h"

#include <math.h>
#include <string.h>

#define N_TAPS 4
#define N_PHASES 128
#define MAX_CHANNELS 4
#define TILE 64
/* Robidoux's cubic, which ImageMagick turns pictures with. It is a little soft. */
#define CUBIC_B 0.3782
#define CUBIC_C 0.3109

/* Fills a raster in which a step right or down is one of @right or @down pixels from @origin. */
static DpRaster *
rearrange (const DpRaster *from, gssize origin, gssize right, gssize down, gboolean sideways,
           GError **error)
{
    int n_channels = from->n_channels;
    DpRaster *to = dp_raster_new (sideways ? from->height : from->width,
                                  sideways ? from->width : from->height, n_channels, 8, error);

    for (int left = 0; to && left < to->width; left += TILE)
        for (int y = 0; y < to->height; y++) {
            guint8 *out = dp_raster_row (to, y) + (gsize) left * n_channels;
            for (int x = left; x < MIN (left + TILE, to->width); x++) {
                const guint8 *in = from->data + (origin + x * right + y * down) * n_channels;
                for (int c = 0; c < n_channels; c++)
                    *out++ = in[c];
            }
        }
    return to;
}

DpRaster *
dp_step_mirror (const DpRaster *raster, const DpStep *step G_GNUC_UNUSED, GError **error)
{
    return rearrange (raster, raster->width - 1, -1, raster->width, FALSE, error);
}

static DpRaster *
turn_quarters (const DpRaster *raster, int n_quarters, GError **error)
{
    gssize width = raster->width, area = width * raster->height;

    switch (n_quarters) {
    case 1:
        return rearrange (raster, area - width, -width, 1, TRUE, error);
    case 2:
        return rearrange (raster, area - 1, -1, -width, FALSE, error);
    case 3:
        return rearrange (raster, width - 1, width, -1, TRUE, error);
    default:
        return dp_raster_ref (raster);
    }
}

static float
cubic (double x)
{
    const double b = CUBIC_B, c = CUBIC_C;

    x = fabs (x);
    if (x < 1)
        return (float) (((2 - 1.5 * b - c) * x + 2 * b + c - 3) * x * x + 1 - b / 3);
    return (float) ((((-b / 6 - c) * x + b + 5 * c) * x - 2 * b - 8 * c) * x + 4 * b / 3 + 4 * c);
}

/* A walk along one output row, in source pixels: 32.32 fixed point, at the first tap. */
typedef struct {
    gint64 x, y, step_x, step_y;
    float weights[N_PHASES][N_TAPS];
} Path;

/* The taps around a place at the edge, with white beyond it. */
static void
gather_edge (const DpRaster *from, int left, int top, guint8 *patch, gsize stride)
{
    memset (patch, 255, N_TAPS * stride);
    for (int y = MAX (top, 0); y < MIN (top + N_TAPS, from->height); y++)
        for (int x = MAX (left, 0); x < MIN (left + N_TAPS, from->width); x++)
            memcpy (patch + (y - top) * stride + (gsize) (x - left) * from->n_channels,
                    dp_raster_row (from, y) + (gsize) x * from->n_channels, from->n_channels);
}

DP_INLINE void
sample_row (const DpRaster *from, const Path *path, int width, int n_channels, guint8 *out)
{
    gint64 x = path->x, y = path->y;
    int n_lanes = n_channels == 1 ? N_TAPS : N_TAPS * MAX_CHANNELS;

    for (int i = 0; i < width; i++, x += path->step_x, y += path->step_y, out += n_channels) {
        int left = (int) (x >> 32), top = (int) (y >> 32);
        const float *across = path->weights[(guint32) x / (G_MAXUINT32 / N_PHASES + 1)];
        const float *down = path->weights[(guint32) y / (G_MAXUINT32 / N_PHASES + 1)];
        guint8 patch[N_TAPS * N_TAPS * MAX_CHANNELS];
        const guint8 *in = patch;
        gsize stride = sizeof patch / N_TAPS;
        float sums[N_TAPS * MAX_CHANNELS];

        if (left >= 0 && top >= 0 && left + N_TAPS <= from->width && top + N_TAPS <= from->height) {
            in = dp_raster_row (from, top) + (gsize) left * n_channels;
            stride = from->stride;
        } else {
            gather_edge (from, left, top, patch, stride);
        }
#pragma omp simd
        for (int lane = 0; lane < n_lanes; lane++)
            sums[lane] = down[0] * (float) in[lane] + down[1] * (float) in[stride + lane] +
                         down[2] * (float) in[2 * stride + lane] +
                         down[3] * (float) in[3 * stride + lane];
#pragma GCC unroll 4
        for (int c = 0; c < n_channels; c++)
            out[c] = dp_round_to_byte (across[0] * sums[c] + across[1] * sums[n_channels + c] +
                                       across[2] * sums[2 * n_channels + c] +
                                       across[3] * sums[3 * n_channels + c]);
    }
}

DP_CLONED static void
turn_row (const DpRaster *from, const Path *path, int width, guint8 *out)
{
    if (from->n_channels == 1)
        sample_row (from, path, width, 1, out);
    else if (from->n_channels == 3)
        sample_row (from, path, width, 3, out);
    else
        sample_row (from, path, width, from->n_channels, out);
}

static void
mix_turned (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    double cosine = cos (step->value * G_PI / 180), sine = sin (step->value * G_PI / 180);
    Path path = {.step_x = llround (cosine * 0x1p32), .step_y = llround (-sine * 0x1p32)};

    for (int phase = 0; phase < N_PHASES; phase++)
        for (int tap = 0; tap < N_TAPS; tap++)
            path.weights[phase][tap] = cubic (tap - 1 - (phase + 0.5) / N_PHASES);
    for (int row = 0; row < to->height; row++) {
        double x = (1 - to->width) / 2.0, y = row + (1 - to->height) / 2.0;
        path.x = llround ((cosine * x + sine * y + (from->width - 1) / 2.0 - 1) * 0x1p32);
        path.y = llround ((cosine * y - sine * x + (from->height - 1) / 2.0 - 1) * 0x1p32);
        turn_row (from, &path, to->width, dp_raster_row (to, row));
    }
}

/* As in ImageMagick, the canvas has a pixel to spare, and grows by whole pixels on each side. */
static double
grown_side (int side, double extent)
{
    return side + 2 * ceil ((extent - side) / 2 + 0.5);
}

DpRaster *
dp_step_rotate (const DpRaster *raster, const DpStep *step, GError **error)
{
    double quarters = round (step->value / 90);
    int n_quarters = ((int) quarters + 4) % 4;

    if (step->value == 90 * quarters)
        return turn_quarters (raster, n_quarters, error);

    double cosine = fabs (cos (step->value * G_PI / 180)),
           sine = fabs (sin (step->value * G_PI / 180));
    return dp_step_mix (raster, step, mix_turned,
                        grown_side (raster->width, raster->width * cosine + raster->height * sine),
                        grown_side (raster->height, raster->width * sine + raster->height * cosine),
                        error);
}
