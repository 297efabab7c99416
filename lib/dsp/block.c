#include "dsp/block.h"

#include "dsp/clones.h"

#include <string.h>

#define SIDE DP_BLOCK_SIDE

typedef float Row __attribute__ ((vector_size (SIDE * sizeof (float)), aligned (4), may_alias));
/* This is unsigned, so that sums wrap: a damaged file may hold any coefficients. */
typedef guint32 FixedRow __attribute__ ((vector_size (SIDE * sizeof (guint32))));
typedef gint32 SignedRow __attribute__ ((vector_size (SIDE * sizeof (gint32))));

const guint8 dp_zigzag[DP_BLOCK_AREA] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63};

/* cos (k pi / 16) / 2 */
#define C1 0.49039264F
#define C2 0.46193977F
#define C3 0.41573481F
#define C4 0.35355339F
#define C5 0.27778512F
#define C6 0.19134172F
#define C7 0.09754516F

/* clang-format off */
/* The basis is indexed by frequency, and then by place. */
static const Row basis[SIDE] = {
    {C4,  C4,  C4,  C4,  C4,  C4,  C4,  C4},
    {C1,  C3,  C5,  C7, -C7, -C5, -C3, -C1},
    {C2,  C6, -C6, -C2, -C2, -C6,  C6,  C2},
    {C3, -C7, -C1, -C5,  C5,  C1,  C7, -C3},
    {C4, -C4, -C4,  C4,  C4, -C4, -C4,  C4},
    {C5, -C1,  C7,  C3, -C3, -C7,  C1, -C5},
    {C6, -C2,  C2, -C6, -C6,  C2, -C2,  C6},
    {C7, -C5,  C3, -C1,  C1, -C3,  C5, -C7},
};

/* This is the basis times 8192 sqrt (8), rounded as in libjpeg's accurate integer transform. */
static const SignedRow fixed_basis[SIDE] = {
    { 8192,   8192,   8192,   8192,   8192,   8192,   8192,   8192},
    {11363,   9633,   6437,   2260,  -2260,  -6437,  -9633, -11363},
    {10703,   4433,  -4433, -10703, -10703,  -4433,   4433,  10703},
    { 9633,  -2259, -11362,  -6436,   6436,  11362,   2259,  -9633},
    { 8192,  -8192,  -8192,   8192,   8192,  -8192,  -8192,   8192},
    { 6437, -11362,   2261,   9633,  -9633,  -2261,  11362,  -6437},
    { 4433, -10704,  10704,  -4433,  -4433,  10704, -10704,   4433},
    { 2260,  -6436,   9633, -11363,  11363,  -9633,   6436,  -2260},
};
/* clang-format on */

/* libjpeg rounds after each of its two passes. */
#define FIRST_SHIFT 11
#define SECOND_SHIFT 18

DP_INLINE float
weight (gboolean inverse, int to, int from)
{
    return inverse ? basis[from][to] : basis[to][from];
}

/* Transforms down the columns, then along the rows. Unrolled, every weight is a constant. */
DP_INLINE void
transform (const float *rows, gssize y_step, gboolean inverse, Row *result)
{
    float halfway[DP_BLOCK_AREA];

#pragma GCC unroll 8
    for (gsize v = 0; v < SIDE; v++) {
        Row sum = {0};
#pragma GCC unroll 8
        for (int y = 0; y < SIDE; y++)
            sum += weight (inverse, v, y) * *(const Row *) (rows + y * y_step);
        *(Row *) (halfway + SIDE * v) = sum;
    }
    for (int v = 0; v < SIDE; v++) {
        Row sum = {0};
#pragma GCC unroll 8
        for (int x = 0; x < SIDE; x++)
            sum += halfway[SIDE * v + x] * (Row){weight (inverse, 0, x), weight (inverse, 1, x),
                                                 weight (inverse, 2, x), weight (inverse, 3, x),
                                                 weight (inverse, 4, x), weight (inverse, 5, x),
                                                 weight (inverse, 6, x), weight (inverse, 7, x)};
        result[v] = sum;
    }
}

DP_CLONED static void
forward (const float *rows, gssize y_step, float *coefficients)
{
    transform (rows, y_step, FALSE, (Row *) coefficients);
}

void
dp_block_dct (const float *origin, gssize x_step, gssize y_step, float coefficients[DP_BLOCK_AREA])
{
    float samples[DP_BLOCK_AREA];

    if (x_step == 1) {
        forward (origin, y_step, coefficients);
        return;
    }
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            samples[SIDE * y + x] = origin[x * x_step + y * y_step];
    forward (samples, SIDE, coefficients);
}

void
dp_block_analyse (const DpPlane *plane, int column, int row, float coefficients[DP_BLOCK_AREA])
{
    int left = column * SIDE, top = row * SIDE;
    float samples[DP_BLOCK_AREA];

    if (left + SIDE <= plane->width && top + SIDE <= plane->height) {
        forward (dp_plane_row (plane, top) + left, plane->width, coefficients);
        return;
    }
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            samples[SIDE * y + x] = dp_plane_row (
                plane, MIN (top + y, plane->height - 1))[MIN (left + x, plane->width - 1)];
    forward (samples, SIDE, coefficients);
}

DP_CLONED static void
add_inverse (const float *coefficients, float *origin, gssize x_step, gssize y_step)
{
    Row samples[SIDE];

    transform (coefficients, SIDE, TRUE, samples);
    for (int y = 0; y < SIDE; y++)
        if (x_step == 1)
            *(Row *) (origin + y * y_step) += samples[y];
        else
            for (int x = 0; x < SIDE; x++)
                origin[x * x_step + y * y_step] += samples[y][x];
}

void
dp_block_add_idct (const float coefficients[DP_BLOCK_AREA], float *origin, gssize x_step,
                   gssize y_step)
{
    add_inverse (coefficients, origin, x_step, y_step);
}

DP_CLONED static void
decode (const gint16 *quantized, const guint16 *steps, float *origin, gssize y_step)
{
    gint32 values[DP_BLOCK_AREA];
    FixedRow spectrum[SIDE];

#pragma omp simd
    for (int k = 0; k < DP_BLOCK_AREA; k++)
        values[k] = quantized[k] * steps[k];
    memcpy (spectrum, values, sizeof spectrum);
    /* Even frequencies are symmetric about the block's middle, and odd ones antisymmetric. */
#pragma GCC unroll 4
    for (gsize y = 0; y < SIDE / 2; y++) {
        FixedRow parts[2] = {(FixedRow){0} + (1U << (FIRST_SHIFT - 1))};
#pragma GCC unroll 8
        for (int v = 0; v < SIDE; v++)
            parts[v % 2] += spectrum[v] * (guint32) fixed_basis[v][y];
        SignedRow top = (SignedRow) (parts[0] + parts[1]) >> FIRST_SHIFT;
        SignedRow bottom = (SignedRow) (parts[0] - parts[1]) >> FIRST_SHIFT;
        memcpy (values + SIDE * y, &top, sizeof top);
        memcpy (values + SIDE * (SIDE - 1 - y), &bottom, sizeof bottom);
    }
    for (int y = 0; y < SIDE; y++) {
        FixedRow sum = (FixedRow){0} + (1U << (SECOND_SHIFT - 1));
#pragma GCC unroll 8
        for (int u = 0; u < SIDE; u++)
            sum += (guint32) values[SIDE * y + u] * (FixedRow) fixed_basis[u];
        SignedRow levels = ((SignedRow) sum >> SECOND_SHIFT) + 128;
        levels = ((levels & (levels > 0)) | (levels > 255)) & 255;
        *(Row *) (origin + y * y_step) = __builtin_convertvector(levels, Row);
    }
}

void
dp_block_render (const gint16 *quantized, const guint16 *steps, DpPlane *plane, int column, int row)
{
    int left = column * SIDE, top = row * SIDE;
    int width = MIN (SIDE, plane->width - left), height = MIN (SIDE, plane->height - top);
    float levels[SIDE][SIDE];

    if (width == SIDE && height == SIDE) {
        decode (quantized, steps, dp_plane_row (plane, top) + left, plane->width);
        return;
    }
    decode (quantized, steps, (float *) levels, SIDE);
    for (int y = 0; y < height; y++)
        memcpy (dp_plane_row (plane, top + y) + left, levels[y], width * sizeof (float));
}
