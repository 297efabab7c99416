/* Pictures within a picture, such as the photos in a screenshot. */
#pragma once

#include "dsp/plane.h"

/* The DpArea of each region that is free of the flat ground of pages, frames and windows, the
 * largest first. One that is tiny, or most of @luma, is left out. */
GArray *dp_insets_find (const DpPlane *luma);
