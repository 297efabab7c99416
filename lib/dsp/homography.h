/* How a flat picture looks from an angle. */
#pragma once

#include "dsp/warp.h"

/* The DpMapping of a DpHomography takes x + iy to
 * origin + (x * across + y * down) / (1 + x * g + y * h). */
typedef struct {
    double complex origin, across, down;
    double g, h;
} DpHomography;

double complex dp_map_homography (double complex point, gconstpointer homography);
/* Gives the one that takes the corners of the unit square, 0, 1, 1 + i and i, to @corners. */
DpHomography dp_homography_of_corners (const double complex corners[4]);
/* Tells whether @corners go round a convex shape in the same sense as those of that square. */
gboolean dp_corners_are_convex (const double complex corners[4]);
