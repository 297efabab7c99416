/* A picture made ready for the tiles of one pattern: a small copy to try marks on, where they may
 * be strong, and how the fold answers to them. */
#pragma once

#include "mark/tiled/map.h"

typedef enum {
    DP_SHEET_MASKED, /* strong in texture, where it is not seen */
    DP_SHEET_PLAIN,  /* strong on plain ground, where it is best read */
} DpSheetStyle;

typedef struct {
    const DpTilePattern *pattern;
    DpTileMap map;
    DpPlane *luma;      /* the small copy */
    DpPlane *amplitude; /* of its size, with a mean square of 1 */
    float *host;        /* the values of the unmarked picture, over the gain */
    double gain;        /* from the values that are drawn to those that are folded */
} DpSheet;

/* The copy is @scale times the size of @luma. @opacity may be NULL. @pattern is borrowed. */
DpSheet *dp_sheet_new (const DpPlane *luma, const DpPlane *opacity, double scale,
                       const DpTilePattern *pattern, const DpTileMap *map, DpSheetStyle style);
void dp_sheet_free (DpSheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpSheet, dp_sheet_free)

/* The change that draws @values on a picture of that size. */
DpPlane *dp_sheet_draw (const DpSheet *sheet, const float *values, int width, int height);
/* The small copy with @values drawn on it, and clipped. */
DpPlane *dp_sheet_try (const DpSheet *sheet, const float *values);
/* The values that @luma, of any size, folds to, over the gain. */
float *dp_sheet_measure (const DpSheet *sheet, const DpPlane *luma);
