/* The painter of pictures that are held as pixels. */
#pragma once

#include "image/raster.h"

/* Chooses how widely to spread the rounding thresholds, from 0 to 1, for changes like @typical. */
float dp_pixels_choose_dither (const DpRaster *canvas, const DpPlane *typical);
/* Paints a band, @change, onto the rows from @top on: into the same rows of @painted, or into a
 * band of @luma. The band of @cb may be NULL. */
void dp_pixels_paint (const DpRaster *canvas, int top, const DpPlane *change, const DpPlane *cb,
                      float dither, const DpRaster *painted, DpPlane *luma);
