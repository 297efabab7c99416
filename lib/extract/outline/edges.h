/* The outline of a picture that lies turned or tilted on plain ground. No key is needed. */
#pragma once

#include "dsp/homography.h"

/* Gives the @corners, clockwise from the start of the side that faces up the most, as points of
 * @luma. Returns FALSE if there is no such outline, or it is an upright rectangle. */
gboolean dp_outline_find (const DpPlane *luma, double complex corners[4]);
