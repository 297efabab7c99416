/* Where tiles are drawn strong and where faint, and how much they then show. */
#pragma once

#include "dsp/plane.h"

typedef enum {
    DP_TILES_MASKED, /* strong in texture, where it is not seen */
    DP_TILES_PLAIN,  /* strong on plainer ground, where it is best read */
} DpTileStyle;

/* Gives the amplitude for each sample of @luma, with a mean square of 1. @opacity, of any size, may
 * be NULL. Sets @exposure to how much such a mark shows, where one on a blank mid-grey gives 1. */
DpPlane *dp_amplitude_new (const DpPlane *luma, const DpPlane *opacity, DpTileStyle style,
                           double *exposure);
