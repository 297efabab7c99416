/* Reading and writing the values at a frame's sites. */
#pragma once

#include "dsp/plane.h"
#include "mark/grid/frame.h"

/* What was done to a picture since it was marked: transposed first, then flipped. */
enum {
    DP_FLIP_X = 1,
    DP_FLIP_Y = 2,
    DP_TRANSPOSE = 4,
    DP_N_ORIENTATIONS = 8
};

typedef struct {
    const DpPlane *plane; /* luma for a native frame, its spectrum for a scaled one */
    guint orientation;
} DpView;

/* Native sites should be in rising order. Scaled ones past the spectrum's edge read as 0, and
 * take no change. */
void dp_sites_read (const DpFrame *frame, DpView view, const DpSite *sites, gsize n, float *values);
void dp_sites_add (const DpFrame *frame, DpPlane *plane, guint orientation, const DpSite *sites,
                   gsize n, const float *values);
