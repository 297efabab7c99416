/* A picture within a picture, such as a photo in a screenshot. */
#pragma once

#include "dsp/plane.h"

typedef struct {
    int left, top, width, height;
} DpArea;

DpPlane *dp_area_cut (const DpArea *area, const DpPlane *plane);
/* Copies @part, which has the area's size, into @plane. */
void dp_area_paste (const DpArea *area, const DpPlane *part, DpPlane *plane);

/* Finds the largest region that is free of the flat ground of pages, frames and windows. FALSE if
 * there is none, or if it is most of @luma. */
gboolean dp_inset_find (const DpPlane *luma, DpArea *inset);
