/* Reading and writing the values at a frame's sites. */
#pragma once

#include "dsp/orientation.h"
#include "dsp/plane.h"
#include "mark/grid/frame.h"

typedef struct {
    const DpPlane *plane;      /* luma for a native frame, its spectrum for a scaled one */
    DpOrientation orientation; /* what was done to the picture since it was marked */
} DpView;

/* Native sites should be in rising order. Scaled ones past the spectrum's edge read as 0, and
 * take no change. */
void dp_sites_read (const DpFrame *frame, DpView view, const DpSite *sites, gsize n, float *values);
void dp_sites_add (const DpFrame *frame, DpPlane *plane, DpOrientation orientation,
                   const DpSite *sites, gsize n, const float *values);
