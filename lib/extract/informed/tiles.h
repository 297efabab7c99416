/* Reads a tiled mark from a few tiles, with the host known. */
#pragma once

#include "align/residual.h"
#include "extract/search.h"

/* @original is the whole picture, at the size of the @residual. Returns whether the search's
 * finding has a message. */
gboolean dp_informed_read_tiles (DpSearch *search, const DpPlane *original,
                                 const DpResidual *residual);
