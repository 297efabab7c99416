/* Finds a part that was only cut out, even one too plain to have features. */
#pragma once

#include "align/placement.h"

/* Gives the shift at which the fine detail of the two pictures agrees best. */
DpPlacement dp_shift_find (const DpPlane *original, const DpPlane *found);
