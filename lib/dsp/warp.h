/* Resampling along any smooth mapping, by cubic interpolation. A point is x + iy, and sample (0, 0)
 * is centred on 0. Nothing is filtered first, so a mapping that shrinks needs a blurred source. */
#pragma once

#include "dsp/resample.h"

#include <complex.h>

/* Gives the point of the source that a @point of the result shows. */
typedef double complex (*DpMapping) (double complex point, gconstpointer data);

/* The DpMapping of a DpAffine takes x + iy to x * across + y * down + origin. */
typedef struct {
    double complex across, down, origin;
} DpAffine;

double complex dp_map_affine (double complex point, gconstpointer affine);
DpAffine dp_affine_invert (const DpAffine *map);
/* Gives the map that applies @first, and then @second. */
DpAffine dp_affine_chain (const DpAffine *first, const DpAffine *second);

/* The inner product of two vectors. */
static inline double
dp_inner (double complex a, double complex b)
{
    return creal (a) * creal (b) + cimag (a) * cimag (b);
}

/* The signed area of the parallelogram of two vectors. */
static inline double
dp_cross (double complex a, double complex b)
{
    return creal (a) * cimag (b) - cimag (a) * creal (b);
}

/* Gives how many times longer than wide @map makes a circle. */
double dp_affine_stretch (const DpAffine *map);

/* Gives the rectangle around where @mapping takes the corners of @area, cut to @within. */
DpArea dp_area_map (const DpArea *area, DpMapping mapping, gconstpointer data,
                    const DpArea *within);

/* What the source holds past its edges. */
typedef enum {
    DP_BEYOND_EDGE, /* its nearest sample */
    DP_BEYOND_FILL,
    DP_BEYOND_REPEAT,
} DpBeyond;

typedef enum {
    DP_WARP_CATMULL_ROM,
    DP_WARP_ROBIDOUX, /* a softer cubic, which ImageMagick uses */
    DP_WARP_NEAREST,  /* only from one channel of bytes, into floats, with the fill beyond */
} DpWarpKernel;

typedef struct {
    DpMapping mapping;
    gconstpointer data;
    DpBeyond beyond;
    float fill;
    DpWarpKernel kernel;
} DpWarp;

/* Both hold bytes of the same channels, or both one channel of floats. Up to 16 bytes past the end
 * of @from are read if it holds bytes. */
void dp_samples_warp (const DpSamples *from, const DpSamples *to, const DpWarp *warp);
DpPlane *dp_plane_warp (const DpPlane *plane, int width, int height, const DpWarp *warp);
/* Interpolates at one point, which must lie at least two samples inside the plane. */
float dp_plane_interpolate (const DpPlane *plane, float x, float y);
