/* Resizing and blurring of planes. */
#pragma once

#include "dsp/plane.h"

typedef enum {
    DP_FILTER_LANCZOS, /* three lobes */
    DP_FILTER_BICUBIC, /* Catmull-Rom */
    DP_FILTER_BILINEAR,
    DP_FILTER_BOX,
} DpFilter;

/* Resizes as picture editors do: the outer edges of the planes coincide, and the filter widens
 * when it shrinks. */
DpPlane *dp_plane_resize (const DpPlane *plane, int width, int height, DpFilter filter);
DpPlane *dp_plane_blur (const DpPlane *plane, double sigma);
