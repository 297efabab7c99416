/* The blind search for a native or scaled mark. */
#pragma once

#include "extract/search.h"
#include "mark/grid/sites.h"

/* A finding's location says where its header lies. */
typedef struct {
    DpFrame frame;
    DpOrientation orientation;
    double step;
} DpGridLocation;

gboolean dp_grid_search (DpSearch *search);
