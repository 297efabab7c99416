/* A first placement, from the features that two pictures have in common. */
#pragma once

#include "align/placement.h"

/* Both arrays hold DpFeature. Returns how many matches agree with @placement, which is set unless
 * that is 0. The flags say what may have been done to the found picture. */
int dp_consensus_find (const GArray *original, const GArray *found, gboolean mirrored,
                       gboolean negative, DpPlacement *placement);
