/* A picture's spectrum is its whole-plane DCT, on a scale that does not depend on its size. */
#pragma once

#include "dsp/plane.h"

/* The coefficients are orthonormal for a picture of this many pixels. */
#define DP_SCALED_AREA (1 << 20)

/* Gives the lowest @columns by @rows coefficients, as far as @luma has them. */
DpPlane *dp_spectrum_new (const DpPlane *luma, int columns, int rows);
DpPlane *dp_spectrum_to_plane (const DpPlane *spectrum, int width, int height);
