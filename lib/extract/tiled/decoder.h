/* From the location of a mark whose pilots were seen, to its message. */
#pragma once

#include "extract/search.h"
#include "mark/tiled/map.h"

/* One reading opens at most this many envelopes. */
#define DP_TILE_READING_ATTEMPTS 6

typedef struct {
    guint class_index;
    DpArea area;   /* of the picture, in which the mark was looked for */
    DpTileMap map; /* of that area */
} DpTileLocation;

/* @luma is the location's area, at any size that holds the mark. Returns whether the search's
 * finding was filled in. */
gboolean dp_tile_read (DpSearch *search, const DpTilePattern *pattern,
                       const DpTileLocation *location, const DpPlane *luma);

/* Gives the margin of folded @values that were aimed at @codeword. It does not depend on their
 * scale, which the pilots give too roughly. */
double dp_tile_margin_db (const DpTilePattern *pattern, const float *codeword, const float *values);
