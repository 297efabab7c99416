/* A plane and its two-dimensional DFT, with FFTW's plans between them. */
#pragma once

#include "dsp/plane.h"

#include <complex.h>
#include <fftw3.h>

typedef struct {
    DpPlane *plane;
    int columns;         /* of the bins, which hold the frequencies with x >= 0 */
    float complex *bins; /* as many rows as the plane */
    fftwf_plan forward, inverse;
} DpTransform;

/* The plane starts as zeros, and the bins undefined. */
DpTransform *dp_transform_new (int width, int height);
/* Makes a square of at least @side. Few sides are used, as planning costs more than a small DFT. */
DpTransform *dp_transform_new_tile (double side);
void dp_transform_free (DpTransform *transform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTransform, dp_transform_free)

/* Neither direction scales. The inverse leaves the bins undefined. */
void dp_transform_forward (DpTransform *transform);
void dp_transform_inverse (DpTransform *transform);

/* Zeroes the bins. */
void dp_transform_clear (DpTransform *transform);
/* The coefficient at @x and @y cycles per plane, of either sign. */
float complex dp_transform_get (const DpTransform *transform, int x, int y);
void dp_transform_set (DpTransform *transform, int x, int y, float complex value);

/* The vertical frequency of a row of bins, in cycles per sample. */
static inline float
dp_transform_row_frequency (const DpTransform *transform, int row)
{
    int height = transform->plane->height;
    return (float) (2 * row < height ? row : row - height) / (float) height;
}
