/* The blind search for a native or scaled mark. */
#pragma once

#include "extract/search.h"
#include "mark/grid/sites.h"

/* A finding's location says where its header lies. */
typedef struct {
    DpFrame frame;
    DpOrientation orientation;
    double step;
    /* After dp_grid_search_reframed, the frame is not that of the whole picture as it is stored,
     * and this is the part that holds the mark. Otherwise it is empty. */
    DpArea reframed;
} DpGridLocation;

gboolean dp_grid_search (DpSearch *search);

/* ---- The parts of that search, for planes other than the picture's own ---- */

/* A reader decodes at most this many bodies, and opens one envelope for each. */
#define DP_GRID_MOST_DECODINGS 24

typedef struct {
    DpSearch *search;
    double least_coherence; /* a fainter header is passed over */
    int n_decodings;
} DpGridReader;

/* Each returns whether it filled in the search's finding. The first two try every orientation. */
gboolean dp_grid_read_native (DpGridReader *reader, const DpPlane *luma);
gboolean dp_grid_read_scaled (DpGridReader *reader, const DpPlane *spectrum, int aspect);
/* @frame has room for a header. */
gboolean dp_grid_read_view (DpGridReader *reader, const DpFrame *frame, DpView view);
