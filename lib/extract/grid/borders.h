/* Finding a picture within a letterbox, a frame or a screenshot, by its straight borders. */
#pragma once

#include "dsp/plane.h"

/* Nothing narrower than this is looked for. */
#define DP_LEAST_FRAMED_SIDE 64

/* Gives the DpArea of up to @most rectangles, the likeliest first. None is all of @luma. */
GArray *dp_borders_find (const DpPlane *luma, guint most);
