/* Folding a picture into one tile, and measuring that tile's waves. */
#pragma once

#include "mark/tiled/detail.h"

/* The detail of @luma in the pattern's band, at the least size that holds that band. Returns the
 * band, in cycles per sample of the detail. */
DpPassband dp_fold_prepare (DpDetail *detail, const DpPlane *luma, const DpTilePattern *pattern,
                            const DpTileMap *map);
/* The pattern's values in @detail, in about the units of dp_tile_map_modulate. */
float *dp_fold_detail (const DpDetail *detail, const DpTilePattern *pattern, const DpTileMap *map);

/* Both steps. With a @centring of 0 the whole picture counts alike, as it does for a reader; up to
 * 1, its rim counts less and less, as it does on average over many crops. */
float *dp_fold (const DpPlane *luma, const DpTilePattern *pattern, const DpTileMap *map,
                double centring);

/* @plane at @scale times its size, but never larger. */
DpPlane *dp_fold_shrink (const DpPlane *plane, double scale);
