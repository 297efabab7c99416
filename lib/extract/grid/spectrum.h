/* A quick estimate of a large picture's spectrum, from a shrunk copy. */
#pragma once

#include "dsp/resample.h"
#include "mark/grid/spectrum.h"

/* Estimates the part of the spectrum that holds every scaled frame. */
DpPlane *dp_spectrum_estimate (const DpBands *luma);

/* Gives the length to which a @side may be shrunk, if @count coefficients are wanted of it. */
int dp_spectrum_working_side (int side, int count);
/* Estimates the spectrum of a picture of @width by @height from @plane, a copy that was shrunk to
 * the working sides by Lanczos's filter. */
DpPlane *dp_spectrum_from_shrunk (const DpPlane *plane, int width, int height, int columns,
                                  int rows);
/* Gives the gain of that filter at a share of the new Nyquist frequency. */
double dp_lanczos_gain (double frequency);
