/* A picture made ready for the tiles of one pattern: a small copy to try marks on, where they may
 * be strong, and how the fold answers to them. */
#pragma once

#include "embed/tiled/amplitude.h"
#include "mark/tiled/map.h"

typedef struct {
    const DpTilePattern *pattern;
    DpTileMap map;
    DpPlane *luma;      /* the small copy */
    DpPlane *amplitude; /* of its size, with a mean square of 1 */
    double exposure;
    float *host; /* the values of the unmarked picture, over the gain */
    double gain; /* from the values that are drawn to those that are folded */
} DpPreview;

/* The copy is @scale times the size of @luma. @opacity may be NULL. @pattern is borrowed. */
DpPreview *dp_preview_new (const DpPlane *luma, const DpPlane *opacity, double scale,
                           const DpTilePattern *pattern, const DpTileMap *map, DpTileStyle style);
void dp_preview_free (DpPreview *preview);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpPreview, dp_preview_free)

/* Multiplies @plane by the repeated tile of @values, whose variance is their mean square. */
void dp_tile_modulate (const DpTilePattern *pattern, const DpTileMap *map, const float *values,
                       DpPlane *plane);
/* Gives the change that draws @values on a picture of that size. */
DpPlane *dp_preview_draw (const DpPreview *preview, const float *values, int width, int height);
/* Gives the small copy with @values drawn on it, and clipped. */
DpPlane *dp_preview_try (const DpPreview *preview, const float *values);
/* Gives the values that @luma, of any size, folds to, over the gain. */
float *dp_preview_measure (const DpPreview *preview, const DpPlane *luma);
