/* Disabling a tiled mark that a search has found. */
#pragma once

#include "extract/search.h"

DpImage *dp_tile_erase (const DpSearch *search, GError **error);
