/* The search for a native or scaled mark whose picture no longer has the edges that it was marked
 * with: it is in a frame, it was shaved, or a lossless JPEG turn moved its partial blocks. */
#pragma once

#include "extract/grid/reader.h"

/* The search opens at most this many envelopes, as it has four readers. */
#define DP_REFRAMED_MOST_ENVELOPES (4 * DP_GRID_MOST_DECODINGS)

/* Is meant to follow dp_grid_search. Returns whether it filled in the search's finding. */
gboolean dp_grid_search_reframed (DpSearch *search);
