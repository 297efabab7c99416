/* Folding a picture into one tile, and measuring that tile's waves. */
#pragma once

#include "mark/tiled/detail.h"

/* The detail of @luma in the pattern's band, at the least size that holds that band. Returns the
 * band, in cycles per sample of the detail. */
DpPassband dp_fold_prepare (DpDetail *detail, const DpPlane *luma, const DpTilePattern *pattern,
                            const DpTileMap *map);
/* The pattern's values in @detail, scaled so that their mean square is about the variance of the
 * mark. */
float *dp_fold_detail (const DpDetail *detail, const DpTilePattern *pattern, const DpTileMap *map);
