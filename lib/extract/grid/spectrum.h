/* A picture's spectrum: its whole-plane DCT, on a scale that does not depend on its size. */
#pragma once

#include "dsp/resample.h"
#include "image/paint/painter.h"

/* The coefficients are orthonormal for a picture of this many pixels. */
#define DP_SCALED_AREA (1 << 20)

/* The lowest @columns by @rows coefficients, as far as @luma has them. */
DpPlane *dp_spectrum_new (const DpPlane *luma, int columns, int rows);
/* Nearly the same of what painting @change adds to the canvas's @luma, and its mean square. */
DpPlane *dp_spectrum_new_painted (const DpPainter *painter, const DpPlane *change,
                                  const DpPlane *luma, int columns, int rows, double *mse);
/* The spectrum that holds every scaled frame. */
DpPlane *dp_spectrum_new_whole (const DpPlane *luma);
/* The same with no plane of the picture's size. */
DpPlane *dp_spectrum_new_of_bands (const DpBands *bands);
DpPlane *dp_spectrum_new_of_image (const DpImage *image);

DpPlane *dp_spectrum_to_plane (const DpPlane *spectrum, int width, int height);
