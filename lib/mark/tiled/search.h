/* The blind search for a tiled mark; see DpLayout. */
#pragma once

#include "mark/finding.h"

gboolean dp_tile_search (DpSearch *search);
