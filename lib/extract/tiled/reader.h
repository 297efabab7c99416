/* The blind search for a tiled mark. A finding's location is a DpTileLocation. */
#pragma once

#include "extract/search.h"

gboolean dp_tile_search (DpSearch *search);
