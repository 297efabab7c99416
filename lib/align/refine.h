/* Brings a rough placement to a small fraction of a pixel. */
#pragma once

#include "align/placement.h"

/* Returns the share of the compared blocks in which the two pictures then agree. */
double dp_placement_refine (DpPlacement *placement, const DpPlane *original, const DpPlane *found);
