/* The blind search for a tiled mark. */
#pragma once

#include "mark/finding.h"
#include "mark/tiled/map.h"

/* A finding's detail. */
typedef struct {
    guint class_index;
    DpTileMap map;
} DpTilePlace;

gboolean dp_tile_search (DpSearch *search);
