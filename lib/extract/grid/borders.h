/* Finding a picture within a letterbox, a frame or a screenshot, by its straight borders. */
#pragma once

#include "dsp/plane.h"

/* Nothing narrower than this is looked for. */
#define DP_LEAST_FRAMED_SIDE 64

typedef struct {
    DpArea area;
    gboolean is_clear; /* it has plain ground around it, and is not just some straight lines */
} DpBorder;

/* Gives the DpBorder of up to @most rectangles, the likeliest first. None is all of @luma. */
GArray *dp_borders_find (const DpPlane *luma, guint most);
