/* Finding the strips that a lossless turn or flip of a JPEG leaves on the wrong side.
 *
 * Partial blocks can only stand at the right and at the bottom. So when the rest of the picture is
 * flipped they stay there, unflipped, though they now belong at the left or at the top. */
#pragma once

#include "extract/grid/cutout.h"

/* Gives a DpCutout of all of @luma for each likely way to put such strips back, the likeliest
 * first. Most pictures have none. Sets @is_sure if the pixels show that some strip has moved, and
 * do not merely allow it, as blank margins do. */
GArray *dp_seams_find (const DpPlane *luma, gboolean *is_sure);
