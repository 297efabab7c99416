/* Resizing and blurring, of planes and of 8-bit pixels. */
#pragma once

#include "dsp/plane.h"

typedef enum {
    DP_FILTER_LANCZOS, /* three lobes */
    DP_FILTER_BICUBIC, /* Catmull-Rom */
    DP_FILTER_BILINEAR,
    DP_FILTER_BOX,
} DpFilter;

/* Packed rows of interleaved samples, which are floats or bytes. */
typedef struct {
    int width, height, n_channels;
    gboolean is_float;
    void *data;
} DpSamples;

/* Resizes as picture editors do: the outer edges of the planes coincide, and the filter widens
 * when it shrinks. */
DpPlane *dp_plane_resize (const DpPlane *plane, int width, int height, DpFilter filter);
DpPlane *dp_plane_blur (const DpPlane *plane, double sigma);

/* The same into @to, which has the channels of @from. Bytes are rounded and clipped. */
void dp_samples_resize (const DpSamples *from, const DpSamples *to, DpFilter filter);
void dp_samples_blur (const DpSamples *from, const DpSamples *to, double sigma);
