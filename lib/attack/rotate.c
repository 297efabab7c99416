/* Mirrors and turns. Angles are clockwise; the canvas grows, and its corners are white. */
#include "attack/step.h"
#include "dsp/clones.h"

#include <math.h>
#include <string.h>

#define N_TAPS 4
#define N_PHASES 128
#define MAX_CHANNELS 4
#define N_LANES 16 /* the taps of a row, in every channel */
#define TILE 64
/* Robidoux's cubic, which ImageMagick turns pictures with. It is a little soft. */
#define CUBIC_B 0.3782
#define CUBIC_C 0.3109

typedef float Pixel
    __attribute__ ((vector_size (MAX_CHANNELS * sizeof (float)), aligned (4), may_alias));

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
gather_edge (const DpRaster *from, int left, int top, guint8 *patch)
{
    memset (patch, 255, (gsize) N_TAPS * N_LANES);
    for (int y = MAX (top, 0); y < MIN (top + N_TAPS, from->height); y++)
        for (int x = MAX (left, 0); x < MIN (left + N_TAPS, from->width); x++)
            memcpy (patch + (gsize) (y - top) * N_LANES + (gsize) (x - left) * from->n_channels,
                    dp_raster_row (from, y) + (gsize) x * from->n_channels, from->n_channels);
}

/* Filters down the columns of the taps at the path's place, and moves on. Returns the weights
 * with which to add up the @sums. */
DP_INLINE const float *
sum_columns (const DpRaster *from, Path *path, float *sums)
{
    int left = (int) (path->x >> 32), top = (int) (path->y >> 32);
    const float *across = path->weights[(guint32) path->x / (G_MAXUINT32 / N_PHASES + 1)];
    const float *down = path->weights[(guint32) path->y / (G_MAXUINT32 / N_PHASES + 1)];
    guint8 patch[N_TAPS * N_LANES];
    const guint8 *in = patch;
    gsize stride = N_LANES;

    if (left >= 0 && top >= 0 && left + N_TAPS <= from->width && top + N_TAPS <= from->height) {
        in = dp_raster_row (from, top) + (gsize) left * from->n_channels;
        stride = from->stride;
    } else {
        gather_edge (from, left, top, patch);
    }
    float a = down[0], b = down[1], c = down[2], d = down[3];
#pragma omp simd
    for (gsize lane = 0; lane < N_LANES; lane++)
        sums[lane] = (a * (float) in[lane] + b * (float) in[stride + lane]) +
                     (c * (float) in[2 * stride + lane] + d * (float) in[3 * stride + lane]);
    path->x += path->step_x;
    path->y += path->step_y;
    return across;
}

/* Every pixel is worked as if it had four channels, and the next one overwrites the surplus. */
DP_CLONED static void
turn_stretch (const DpRaster *from, Path *path, gsize n_pixels, guint8 *out)
{
    gsize n_channels = from->n_channels;
    float sums[TILE][N_LANES], levels[TILE * MAX_CHANNELS];
    const float *across[TILE];

    for (gsize i = 0; i < n_pixels; i++)
        across[i] = sum_columns (from, path, sums[i]);
    for (gsize i = 0; i < n_pixels; i++) {
        Pixel pixel = {0};
#pragma GCC unroll 4
        for (gsize tap = 0; tap < N_TAPS; tap++)
            pixel += across[i][tap] * *(Pixel *) (sums[i] + tap * n_channels);
        *(Pixel *) (levels + i * n_channels) = pixel;
    }
    dp_round_to_bytes (levels, n_pixels * n_channels, out);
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
        for (int left = 0; left < to->width; left += TILE)
            turn_stretch (from, &path, MIN (TILE, to->width - left),
                          dp_raster_row (to, row) + (gsize) left * to->n_channels);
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
