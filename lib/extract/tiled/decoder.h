/* From tiles whose pilots were seen, to the message. */
#pragma once

#include "extract/search.h"
#include "mark/tiled/map.h"

/* One decoding opens at most this many envelopes, besides those of list decoding. */
#define DP_TILE_DECODING_ATTEMPTS 6

/* Decodes the tiles that @map lays on @luma, and makes @map exact. If they were straightened, @mask
 * tells where they are; else it is NULL, and the lattice is refined first. Fills in the search's
 * finding, but for its place, and gives the tile's values as the picture has them; or NULL. */
float *dp_tile_decode (DpSearch *search, const DpTilePattern *pattern, const DpPlane *luma,
                       const DpPlane *mask, DpTileMap *map);
/* Decodes folded and calibrated @values into the search's finding. Gives the codeword, or NULL. */
float *dp_tile_decode_values (DpSearch *search, const DpTilePattern *pattern, const DpCode *code,
                              const float *values);

/* Gives the margin of folded @values that were aimed at @codeword. It does not depend on their
 * scale, which the pilots give too roughly. */
double dp_tile_margin_db (const DpTilePattern *pattern, const float *codeword, const float *values);
