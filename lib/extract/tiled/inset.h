/* Pictures within a picture, such as the photos in a screenshot. */
#pragma once

#include "dsp/plane.h"

typedef struct {
    int left, top, width, height;
} DpArea;

/* Its number of samples. */
static inline double
dp_area_count (const DpArea *area)
{
    return (double) area->width * area->height;
}

DpPlane *dp_area_cut (const DpArea *area, const DpPlane *plane);
/* Copies @part, which has the area's size, into @plane. */
void dp_area_paste (const DpArea *area, const DpPlane *part, DpPlane *plane);

/* The DpArea of each region that is free of the flat ground of pages, frames and windows, the
 * largest first. One that is tiny, or most of @luma, is left out. */
GArray *dp_insets_find (const DpPlane *luma);
