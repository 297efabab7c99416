/* The sparse graph of a repeat-accumulate code: k variables, repeated, permuted, and summed at n
 * checks. The checks lie in a row, in the order in which an accumulator takes them. */
#pragma once

#include <glib.h>

#define DP_MAX_DEGREES 12

typedef struct {
    guint degree;
    guint ppm; /* its share of the nodes, not of the edges, in parts per million */
} DpDegree;

typedef enum {
    DP_CHECKS_IN_RUNS, /* one run for each entry of the profile, in its order */
    DP_CHECKS_SPREAD,  /* as evenly mixed as can be */
    DP_CHECKS_RANDOM,
} DpCheckOrder;

/* A profile ends at its first entry of degree 0. Shares are scaled to sum to 1. The checks fix the
 * number of edges, and the variables of the highest degrees take up any difference. */
typedef struct {
    DpDegree variables[DP_MAX_DEGREES]; /* by rising degree */
    DpDegree checks[DP_MAX_DEGREES];
    DpCheckOrder order;
    /* The first k checks are the variables, by rising degree; the profiles describe the rest. */
    gboolean systematic;
    /* To avoid light codewords, the edges of a variable of degree up to @guarded_degree lie more
     * than @reach checks apart, and no two such variables come that near each other twice. */
    guint guarded_degree, reach;
    guint seed;
    /* This share of the edges leads to no variable, but to a bit that both ends know. Such pilots
     * start a detector whose output is nearly useless without priors. */
    guint pilot_ppm;
    /* If this is not 0, it stands in for @reach and @pilot_ppm: the guarded variables take only
     * edges whose number it divides, and the edges that no variable takes are pilots. That leaves
     * light codewords of a few bits, for an outer code, but makes those of dozens rare. Such a
     * design is not systematic. */
    guint spacing;
} DpGraphDesign;

typedef struct {
    gsize k, n, n_edges;
    guint32 *first_edge; /* of each check, and then n_edges */
    guint32 *variable;   /* of each edge; for a pilot, k plus its bit */
} DpGraph;

guint dp_profile_length (const DpDegree *profile);

/* If @k is 0, it lays out the checks alone, and their edges lead nowhere. */
DpGraph *dp_graph_new (const DpGraphDesign *design, gsize k, gsize n);
/* Builds a quasi-cyclic graph: the design's on k / @circulant variables and n / @circulant checks,
 * with each edge made a cyclic shift. Copy c of base check j is check c n / @circulant + j, so that
 * the accumulator is quasi-cyclic too, but for the edge that would close its ring. The design must
 * not be systematic. */
DpGraph *dp_cyclic_graph_new (const DpGraphDesign *design, gsize k, gsize n, guint circulant);
void dp_graph_free (DpGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpGraph, dp_graph_free)

static inline guint8
dp_graph_edge_bit (const DpGraph *graph, const guint8 *bits, gsize edge)
{
    guint32 variable = graph->variable[edge];

    return variable < graph->k ? bits[variable] : variable - graph->k;
}

/* Sums the k @bits at the n checks. */
void dp_graph_encode (const DpGraph *graph, const guint8 *bits, guint8 *checks);
/* Replaces each bit by the sum of all up to it. */
void dp_accumulate (guint8 *bits, gsize n);
