/* How much a mark shows, as a visibility: a figure on the scale of butteraugli's 3-norm, on which
 * saving a photo as JPEG at quality 90 is about 0.75. Only the luma is judged. */
#pragma once

#include "image/image.h"

/* Gives how well a change shows on ground of this @detail and @level, as DpGround has them. On a
 * blank mid-grey it is 1. */
float dp_look_sensitivity (float detail, float level);
/* Predicts the visibility of a change with a deviation of 1, whose shortest @wave has so many
 * pixels. Its @exposure is the 4-norm, over the picture, of its amplitude times the sensitivity. */
double dp_look_predict (double wave, double exposure);
/* Measures the visibility of the change between two pictures of one size. */
double dp_look_measure (const DpImage *before, const DpImage *after);
/* Tells whether much of a picture is blank, as that of a page or a drawing is, and no photo's. */
gboolean dp_look_is_drawing (const DpImage *image);
/* Tells whether much of it is so bright that the least brightening clips it. */
gboolean dp_look_is_largely_white (const DpImage *image);
