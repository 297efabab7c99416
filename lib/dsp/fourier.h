/* Whole-plane transforms, by FFTW. */
#pragma once

#include "dsp/plane.h"

/* Makes FFTW's planner safe for threads. Call it before making a plan, and plan with
 * FFTW_ESTIMATE, which gives the same result on every run. */
void dp_fourier_init (void);

/* The least size of at least @n that FFTW is quick at. */
int dp_fourier_size (int n);

/* The lowest @columns by @rows coefficients of the plane's orthonormal DCT-II; zeros past the
 * plane's own size. */
DpPlane *dp_plane_dct (const DpPlane *plane, int columns, int rows);
/* The plane of that size whose lowest coefficients are @spectrum's, and whose others are zero. */
DpPlane *dp_plane_idct (const DpPlane *spectrum, int width, int height);
