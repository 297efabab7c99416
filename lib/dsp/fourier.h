/* Whole-plane transforms, by FFTW. */
#pragma once

#include "dsp/plane.h"

/* Hold this lock to make or destroy a plan. Plan with FFTW_ESTIMATE, which gives the same result on
 * every run. */
void dp_fourier_lock (void);
void dp_fourier_unlock (void);
/* Allocates @n complex values, and fails as g_new does. Free them with fftwf_free. */
gpointer dp_fourier_alloc (gsize n);

/* Returns the least size of at least @n that FFTW is quick at. */
int dp_fourier_size (int n);

/* Returns the lowest @columns by @rows coefficients of the plane's orthonormal DCT-II, with zeros
 * past the plane's own size. */
DpPlane *dp_plane_dct (const DpPlane *plane, int columns, int rows);
/* Returns the plane of that size that has @spectrum as its lowest coefficients, and no others. */
DpPlane *dp_plane_idct (const DpPlane *spectrum, int width, int height);
