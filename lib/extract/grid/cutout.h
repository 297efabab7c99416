/* The part of a picture that is left of a marked one, and the planes that can be made from it. */
#pragma once

#include "dsp/resample.h"

typedef struct {
    const DpPlane *luma;
    DpArea known; /* past its edges, the outermost pixels are repeated */
    /* The last so many columns and rows of @known belong, mirrored, before its first. */
    int moved_columns, moved_rows;
} DpCutout;

/* Where the edges of the marked picture are taken to lie, in the pixels of the luma. A window may
 * reach past what is known. */
typedef struct {
    DpSpan across, down;
} DpWindow;

static inline DpWindow
dp_window_of_area (const DpArea *area)
{
    return (DpWindow){{area->left, area->width}, {area->top, area->height}};
}

/* Copies @area, which may reach past what is known. */
DpPlane *dp_cutout_copy (const DpCutout *cutout, const DpArea *area);
/* Resamples @window by Lanczos's filter. */
DpPlane *dp_cutout_resize (const DpCutout *cutout, const DpWindow *window, int width, int height);
/* Estimates the part of the window's spectrum that holds every scaled frame. */
DpPlane *dp_cutout_spectrum (const DpCutout *cutout, const DpWindow *window);
