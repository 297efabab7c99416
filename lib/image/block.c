#include "image/block.h"

#include "dsp/clones.h"

#include <string.h>

#define SIDE DP_BLOCK_SIDE
#define FIRST_SHIFT 11
#define SECOND_SHIFT 18

typedef float Floats __attribute__ ((vector_size (SIDE * sizeof (float))));
typedef gint32 Signed __attribute__ ((vector_size (SIDE * sizeof (gint32))));
typedef guint32 Wrapping __attribute__ ((vector_size (SIDE * sizeof (guint32))));

/* The basis by frequency and place, times 8192 * sqrt(8). These are the products that libjpeg's
 * accurate integer transform forms, with its roundings. */
static const Signed basis[SIDE] = {
    {8192, 8192, 8192, 8192, 8192, 8192, 8192, 8192},
    {11363, 9633, 6437, 2260, -2260, -6437, -9633, -11363},
    {10703, 4433, -4433, -10703, -10703, -4433, 4433, 10703},
    {9633, -2259, -11362, -6436, 6436, 11362, 2259, -9633},
    {8192, -8192, -8192, 8192, 8192, -8192, -8192, 8192},
    {6437, -11362, 2261, 9633, -9633, -2261, 11362, -6437},
    {4433, -10704, 10704, -4433, -4433, 10704, -10704, 4433},
    {2260, -6436, 9633, -11363, 11363, -9633, 6436, -2260},
};

DP_CLONED static void
transform (const Floats *samples, float *spectrum)
{
    Floats columns[SIDE];

#pragma GCC unroll 8
    for (int v = 0; v < SIDE; v++) {
        Floats sum = {0};
#pragma GCC unroll 8
        for (int y = 0; y < SIDE; y++)
            sum += samples[y] * ((float) basis[v][y] * 0x1p-29F);
        columns[v] = sum;
    }
    for (gsize v = 0; v < SIDE; v++) {
        Floats sum = {0};
#pragma GCC unroll 8
        for (int x = 0; x < SIDE; x++)
            sum += columns[v][x] * (Floats){basis[0][x], basis[1][x], basis[2][x], basis[3][x],
                                            basis[4][x], basis[5][x], basis[6][x], basis[7][x]};
        memcpy (spectrum + v * SIDE, &sum, sizeof sum);
    }
}

void
dp_block_analyse (const DpPlane *plane, int column, int row, float *spectrum)
{
    Floats samples[SIDE];
    int left = column * SIDE;

    for (int y = 0; y < SIDE; y++) {
        const float *line = dp_plane_row (plane, MIN (row * SIDE + y, plane->height - 1));
        if (left + SIDE <= plane->width)
            memcpy (&samples[y], line + left, sizeof samples[y]);
        else
            for (int x = 0; x < SIDE; x++)
                samples[y][x] = line[MIN (left + x, plane->width - 1)];
    }
    transform (samples, spectrum);
}

/* Sums wrap, because a damaged file may hold any coefficients. */
DP_CLONED static void
invert (const gint16 *block, const guint16 *steps, float *levels)
{
    Wrapping spectrum[SIDE];
    Signed rows[SIDE];
    gint32 values[DP_BLOCK_AREA];

#pragma omp simd
    for (int k = 0; k < DP_BLOCK_AREA; k++)
        values[k] = block[k] * steps[k];
    memcpy (spectrum, values, sizeof spectrum);
#pragma GCC unroll 8
    for (int y = 0; y < SIDE; y++) {
        Wrapping sum = (Wrapping){0} + (1U << (FIRST_SHIFT - 1));
#pragma GCC unroll 8
        for (int v = 0; v < SIDE; v++)
            sum += spectrum[v] * (guint32) basis[v][y];
        rows[y] = (Signed) sum >> FIRST_SHIFT;
    }
    for (int y = 0; y < SIDE; y++) {
        Wrapping sum = (Wrapping){0} + (1U << (SECOND_SHIFT - 1));
#pragma GCC unroll 8
        for (int u = 0; u < SIDE; u++)
            sum += (guint32) rows[y][u] * (Wrapping) basis[u];
        rows[y] = ((Signed) sum >> SECOND_SHIFT) + 128;
    }
    memcpy (values, rows, sizeof values);
#pragma omp simd
    for (int k = 0; k < DP_BLOCK_AREA; k++) {
        int level = MAX (values[k], 0);
        levels[k] = (float) MIN (level, 255);
    }
}

void
dp_block_render (const gint16 *block, const guint16 *steps, DpPlane *plane, int column, int row)
{
    float levels[DP_BLOCK_AREA];
    int left = column * SIDE, top = row * SIDE, width = MIN (SIDE, plane->width - left);

    invert (block, steps, levels);
    for (int y = 0; y < MIN (SIDE, plane->height - top); y++) {
        float *line = dp_plane_row (plane, top + y) + left;
        if (width == SIDE)
            memcpy (line, levels + (gsize) y * SIDE, SIDE * sizeof *line);
        else
            memcpy (line, levels + (gsize) y * SIDE, width * sizeof *line);
    }
}
