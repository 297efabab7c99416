#include "code/binary/cyclic.h"

#include "base/stream.h"

DpGraph *
dp_cyclic_graph_new (const DpGraphDesign *design, gsize k, gsize n, guint circulant)
{
    g_autoptr (DpGraph) base = dp_graph_new (design, k / circulant, n / circulant);
    DpGraph *graph = g_new (DpGraph, 1);
    DpStream stream;

    *graph = (DpGraph){.k = k, .n = n, .n_edges = base->n_edges * circulant};
    graph->first_edge = g_new (guint32, n + 1);
    graph->variable = g_new (guint32, graph->n_edges);
    for (gsize check = 0; check <= n; check++)
        graph->first_edge[check] =
            check / base->n * base->n_edges + base->first_edge[check % base->n];

    dp_stream_init_public (&stream, design->seed, "circulants", k);
    for (gsize edge = 0; edge < base->n_edges; edge++) {
        guint32 shift = dp_stream_below (&stream, circulant);
        for (guint copy = 0; copy < circulant; copy++)
            graph->variable[copy * base->n_edges + edge] =
                base->variable[edge] * circulant + (copy + shift) % circulant;
    }
    return graph;
}
