/* Quasi-cyclic graphs, which hardware decodes a circulant at a time. */
#pragma once

#include "code/graph/graph.h"

/* Builds the design's graph on k / @circulant variables and n / @circulant checks, with each edge
 * made a cyclic shift. Copy c of base check j is check c n / @circulant + j, so that the
 * accumulator is quasi-cyclic too, but for the edge that would close its ring. It must not be
 * systematic. */
DpGraph *dp_cyclic_graph_new (const DpGraphDesign *design, gsize k, gsize n, guint circulant);
