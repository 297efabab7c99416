/* The graphs of the codes that pictures use: evenly wired, which short blocks need, and quick to
 * build. The construction is part of the format; see dirtypaper-format-codes(5). */
#pragma once

#include "code/graph/graph.h"

/* Nearly all variables are light, with three edges. Degree 2 would gain under 0.1 dB, and lose
 * about 1% of frames to light codewords. The few heavy ones are known after an iteration or two,
 * and then serve the detector as pilots. */
typedef struct {
    guint heavy_per_mille, heavy_degree;
    /* Each check has one edge, and the edges left over fill the last checks up to this many. */
    guint tail_degree;
} DpStrataDesign;

DpGraph *dp_strata_graph (const DpStrataDesign *design, gsize k, gsize n);
