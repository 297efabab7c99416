/* The blind search for a tiled mark; see DpLayout. */
#pragma once

#include "extract/search.h"

gboolean dp_tile_search (DpSearch *search);
