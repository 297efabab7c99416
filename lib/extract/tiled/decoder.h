/* From the place of a mark whose pilots were seen, to its message. */
#pragma once

#include "extract/search.h"
#include "extract/tiled/inset.h"
#include "mark/tiled/map.h"

/* One reading opens at most this many envelopes. */
#define DP_TILE_READING_ATTEMPTS 6

/* A finding's detail. */
typedef struct {
    guint class_index;
    DpArea area;   /* of the picture, in which the mark was looked for */
    DpTileMap map; /* of that area */
} DpTileLocation;

/* @luma is the place's area, at any size that holds the mark. Returns whether the search's finding
 * was filled in. */
gboolean dp_tile_read (DpSearch *search, const DpTilePattern *pattern, const DpTileLocation *place,
                       const DpPlane *luma);
