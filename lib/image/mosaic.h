/* A mosaic is a small picture made of squares from all over a large one. */
#pragma once

#include "image/image.h"

#define DP_MOSAIC_SIDE 32

/* Takes @columns times @rows squares, evenly spread, from a picture that has at least so many. The
 * places depend only on its size. A JPEG's squares keep their coefficients, and one whose MCUs do
 * not divide a square gives NULL and no error. */
DpImage *dp_image_mosaic (const DpImage *image, int columns, int rows, GError **error);
