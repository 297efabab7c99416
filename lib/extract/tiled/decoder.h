/* From tiles whose pilots were seen, to the message. */
#pragma once

#include "extract/search.h"
#include "extract/tiled/colour.h"

/* One decoding opens at most this many envelopes, besides those of list decoding. */
#define DP_TILE_DECODING_ATTEMPTS 9

/* Decodes the tiles that @map lays on @luma, which shows @source, and makes @map exact. Unless they
 * were straightened, the lattice is refined first. If the luma does not suffice, the colour layer
 * is added. Fills in the search's finding, but for its place, and gives the tile's values as the
 * picture has them; or NULL. */
float *dp_tile_decode (DpSearch *search, const DpTilePattern *pattern, const DpTileSource *source,
                       const DpPlane *luma, DpTileMap *map);

/* The list decoder is slow, so it comes when the plain one has failed on every fold. */
typedef enum {
    DP_TILE_PLAIN_DECODER = 1,
    DP_TILE_LIST_DECODER = 2,
    DP_TILE_BOTH_DECODERS = DP_TILE_PLAIN_DECODER | DP_TILE_LIST_DECODER,
} DpTileDecoders;

/* Decodes folded and calibrated @values into the search's finding. Gives the codeword, or NULL. */
float *dp_tile_decode_values (DpSearch *search, const DpTilePattern *pattern, const DpCode *code,
                              const float *values, DpTileDecoders decoders);

/* Gives the margin of folded @values that were aimed at @codeword. It does not depend on their
 * scale, which the pilots give too roughly. */
double dp_tile_margin_db (const DpTilePattern *pattern, const float *codeword, const float *values);
