/* Finds a part that was only cut out, even one too plain to have features. */
#pragma once

#include "align/placement.h"

/* Gives the shift at which the fine detail of the two pictures agrees best. @prominence becomes
 * the height of that peak, in standard deviations. */
DpPlacement dp_shift_find (const DpPlane *original, const DpPlane *found, double *prominence);
