/* The painter of pictures that are held as pixels. */
#pragma once

#include "image/raster.h"

/* How widely to spread the rounding thresholds, from 0 to 1, for changes like @typical. */
float dp_pixels_choose_dither (const DpRaster *canvas, const DpPlane *typical);
DpRaster *dp_pixels_paint (const DpRaster *canvas, const DpPlane *change, float dither,
                           GError **error);
DpPlane *dp_pixels_preview (const DpRaster *canvas, const DpPlane *change, float dither);
