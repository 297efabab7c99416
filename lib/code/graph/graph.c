#include "code/graph/graph.h"

#include "base/stream.h"

#include <string.h>

#define NOBODY G_MAXUINT32
#define MAX_DRAWS 48

guint
dp_profile_length (const DpDegree *profile)
{
    guint length = 0;

    while (length < DP_MAX_DEGREES && profile[length].degree)
        length++;
    return length;
}

/* Gives each of @n nodes its degree, in the profile's order, and returns their sum. */
static gsize
assign_degrees (const DpDegree *profile, gsize n, guint32 *degrees)
{
    guint64 total = 0, share = 0;
    gsize node = 0, n_edges = 0, n_entries = dp_profile_length (profile);

    for (gsize i = 0; i < n_entries; i++)
        total += profile[i].ppm;
    g_assert (total > 0);
    for (gsize i = 0; i < n_entries; i++) {
        share += profile[i].ppm;
        for (gsize end = (n * share + total / 2) / total; node < end; node++) {
            degrees[node] = profile[i].degree;
            n_edges += profile[i].degree;
        }
    }
    return n_edges;
}

/* Merges the runs of equal degree, taking next from the run that is least far along. */
static void
spread_evenly (guint32 *degrees, gsize n)
{
    guint64 size[DP_MAX_DEGREES] = {0}, taken[DP_MAX_DEGREES] = {0};
    guint32 degree[DP_MAX_DEGREES] = {0};
    guint n_runs = 0;

    for (gsize i = 0; i < n; i++) {
        if (i == 0 || degrees[i] != degrees[i - 1])
            degree[n_runs++] = degrees[i];
        size[n_runs - 1]++;
    }
    for (gsize i = 0; i < n; i++) {
        guint next = 0;
        for (guint run = 1; run < n_runs; run++)
            if ((2 * taken[run] + 1) * size[next] < (2 * taken[next] + 1) * size[run])
                next = run;
        degrees[i] = degree[next];
        taken[next]++;
    }
}

static void
lay_out_checks (DpGraph *graph, const DpGraphDesign *design, gsize n_systematic, DpStream *stream)
{
    guint32 *degrees = graph->first_edge + 1;
    gsize n = graph->n - n_systematic;

    for (gsize i = 0; i < n_systematic; i++)
        *degrees++ = 1;
    graph->n_edges = n_systematic + assign_degrees (design->checks, n, degrees);
    if (design->order == DP_CHECKS_SPREAD)
        spread_evenly (degrees, n);
    else if (design->order == DP_CHECKS_RANDOM)
        dp_stream_shuffle (stream, degrees, n);
    for (gsize i = 0; i < graph->n; i++)
        graph->first_edge[i + 1] += graph->first_edge[i];
}

/* Makes the degrees sum to @n_edges, by changing the highest ones by up to a quarter at a time. */
static void
match_edges (guint32 *degrees, gsize k, gsize sum, gsize n_edges)
{
    g_assert (n_edges >= k);
    for (gsize v = k - 1; sum != n_edges; v = v ? v - 1 : k - 1) {
        guint32 most = (degrees[v] + 2) / 4;
        gssize change = sum < n_edges ? (gssize) MIN (MAX (most, 1), n_edges - sum)
                                      : -(gssize) MIN (most, sum - n_edges);
        degrees[v] += change;
        sum += change;
    }
}

typedef struct {
    guint32 edge, check;
} Socket;

typedef struct {
    DpGraph *graph;
    DpStream *stream;
    Socket *sockets; /* the free ones */
    guint32 n_sockets;
    guint32 *met_by; /* for each variable, the last one to have an edge near it */
} Wiring;

/* The edges of the checks within @reach of @check are from *first to the one returned. */
static guint32
edges_near (const DpGraph *graph, guint32 check, guint reach, guint32 *first)
{
    *first = graph->first_edge[check > reach ? check - reach : 0];
    return graph->first_edge[MIN (check + reach + 1, graph->n)];
}

static gboolean
meets_again (const Wiring *wiring, guint32 variable, guint32 check, guint reach)
{
    guint32 edge, end = edges_near (wiring->graph, check, reach, &edge);

    for (; edge < end; edge++) {
        guint32 other = wiring->graph->variable[edge];
        if (other == variable || (reach && other != NOBODY && wiring->met_by[other] == variable))
            return TRUE;
    }
    return FALSE;
}

/* Draws a free socket for one more edge of @variable. If none suits, the reach shrinks. */
static void
connect (Wiring *wiring, guint32 variable, guint reach)
{
    guint32 pick = 0, *owners = wiring->graph->variable;

    for (guint draw = 0; draw < MAX_DRAWS; draw++) {
        pick = dp_stream_below (wiring->stream, wiring->n_sockets);
        if (!meets_again (wiring, variable, wiring->sockets[pick].check, reach >> draw / 8))
            break;
    }
    Socket socket = wiring->sockets[pick];
    wiring->sockets[pick] = wiring->sockets[--wiring->n_sockets];
    owners[socket.edge] = variable;

    guint32 edge, end = edges_near (wiring->graph, socket.check, reach, &edge);
    for (; reach && edge < end; edge++)
        if (owners[edge] != NOBODY)
            wiring->met_by[owners[edge]] = variable;
}

static void
wire (DpGraph *graph, const DpGraphDesign *design, gsize n_systematic, DpStream *stream)
{
    gsize k = graph->k, n_edges = graph->n_edges - n_systematic;
    gsize n_pilots = (guint64) n_edges * design->pilot_ppm / 1000000;
    g_autofree guint32 *degrees = g_new0 (guint32, k);
    g_autofree guint32 *met_by = g_new (guint32, k);
    g_autofree Socket *sockets = g_new0 (Socket, n_edges);
    Wiring wiring = {graph, stream, sockets, 0, met_by};

    match_edges (degrees, k, assign_degrees (design->variables, k, degrees), n_edges - n_pilots);
    memset (met_by, 0xff, k * sizeof *met_by);
    memset (graph->variable, 0xff, graph->n_edges * sizeof *graph->variable);
    for (guint32 check = n_systematic; check < graph->n; check++)
        for (guint32 edge = graph->first_edge[check]; edge < graph->first_edge[check + 1]; edge++)
            sockets[wiring.n_sockets++] = (Socket){edge, check};

    for (guint32 v = 0; v < k; v++)
        for (guint32 i = 0; i < degrees[v]; i++)
            connect (&wiring, v, degrees[v] <= design->guarded_degree ? design->reach : 0);
    for (guint32 i = 0; i < wiring.n_sockets; i++)
        graph->variable[sockets[i].edge] = k + (dp_stream_word (stream) & 1);
    for (guint32 v = 0; v < n_systematic; v++)
        graph->variable[v] = v;
}

static void
wire_spaced (DpGraph *graph, const DpGraphDesign *design, DpStream *stream)
{
    gsize k = graph->k, n_edges = graph->n_edges, n_listed = 0, n_guarded = 0;
    gsize n_spaced = (n_edges - 1) / design->spacing + 1;
    g_autofree guint32 *degrees = g_new0 (guint32, k), *list = g_new (guint32, n_edges);
    gsize n_wanted = assign_degrees (design->variables, k, degrees);

    g_assert (n_wanted <= n_edges);
    for (guint32 v = 0; v < k; v++) {
        for (guint32 i = 0; i < degrees[v]; i++)
            list[n_listed++] = v;
        if (degrees[v] <= design->guarded_degree)
            n_guarded = n_listed;
    }
    for (; n_listed < n_edges; n_listed++)
        list[n_listed] = k + n_listed % 2;
    g_assert (n_guarded <= n_spaced);
    dp_stream_shuffle (stream, list + n_guarded, n_edges - n_guarded);
    dp_stream_shuffle (stream, list, n_spaced);

    const guint32 *spaced = list, *others = list + n_spaced;
    for (gsize edge = 0; edge < n_edges; edge++)
        graph->variable[edge] = edge % design->spacing ? *others++ : *spaced++;
}

DpGraph *
dp_graph_new (const DpGraphDesign *design, gsize k, gsize n)
{
    gsize n_systematic = design->systematic ? k : 0;
    DpGraph *graph = g_new (DpGraph, 1);
    DpStream stream;

    dp_stream_init_public (&stream, design->seed, "graph", k);
    *graph = (DpGraph){.k = k, .n = n, .first_edge = g_new0 (guint32, n + 1)};
    lay_out_checks (graph, design, n_systematic, &stream);
    graph->variable = g_new0 (guint32, graph->n_edges);
    if (k && design->spacing)
        wire_spaced (graph, design, &stream);
    else if (k)
        wire (graph, design, n_systematic, &stream);
    return graph;
}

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

void
dp_graph_free (DpGraph *graph)
{
    if (!graph)
        return;
    g_free (graph->first_edge);
    g_free (graph->variable);
    g_free (graph);
}

void
dp_graph_encode (const DpGraph *graph, const guint8 *bits, guint8 *checks)
{
    for (gsize i = 0; i < graph->n; i++) {
        guint8 sum = 0;
        for (guint32 edge = graph->first_edge[i]; edge < graph->first_edge[i + 1]; edge++)
            sum ^= dp_graph_edge_bit (graph, bits, edge);
        checks[i] = sum;
    }
}

void
dp_accumulate (guint8 *bits, gsize n)
{
    guint8 sum = 0;

    for (gsize i = 0; i < n; i++)
        bits[i] = sum ^= bits[i];
}
