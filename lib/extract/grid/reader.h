/* The blind search for a native or scaled mark. */
#pragma once

#include "extract/search.h"
#include "mark/grid/sites.h"

/* A finding's detail: where its header lies. */
typedef struct {
    DpFrame frame;
    DpOrientation orientation;
    double step;
} DpGridLocation;

gboolean dp_grid_search (DpSearch *search);
/* The whole spectrum of the search's picture. It belongs to @search. */
const DpPlane *dp_grid_spectrum (DpSearch *search);
