/* Variables of one degree d form a class. A class takes evenly spaced edges, and cuts them into d
 * strata, each of which holds every member once:
 *
 *     edges    .......................................................
 *     light     a b  c d  e f   |  d a  f b  e c   |  b e  c f  a d
 *     heavy        g    h    |  h   g  |  g   h  |  g   h  |  h   g
 *
 * A few flipped variables flip the accumulator's output from one of their edges to the next, so a
 * codeword is light when such edges lie close in pairs. Strata keep a variable's own edges apart,
 * and neighbours in one stratum are kept apart in the others, as in an S-random interleaver. */
#include "code/graph/strata.h"

#include "base/stream.h"

#define LIGHT_DEGREE 3
#define MAX_SPREAD 12
#define MAX_SWAPS 64

typedef struct {
    guint32 first, size; /* its variables */
    guint32 degree;
    guint32 spread; /* members this near in one stratum are farther apart in every other; or 0 */
} Class;

typedef struct {
    guint32 size, spread;
    guint32 n_done;  /* strata */
    guint32 *order;  /* the members, as the stratum in hand has them */
    guint32 *places; /* [stratum][member], for the strata that are done */
    guint32 *had; /* [stratum][place]: the same, in that order, so that neighbours lie together */
} Strata;

static gboolean
is_crowded (const Strata *strata, guint32 place)
{
    guint32 size = strata->size, spread = strata->spread;
    guint32 first = place > spread ? place - spread : 0, end = MIN (place + spread + 1, size);
    const guint32 *had = strata->had;

    for (guint32 stratum = 0; stratum < strata->n_done; stratum++, had += size) {
        guint32 n_near = 0, lowest = had[place] - spread;
#pragma omp simd reduction(+ : n_near)
        for (gsize i = first; i < end; i++)
            n_near += had[i] - lowest <= 2 * spread;
        if (n_near > 1) /* the member itself is one */
            return TRUE;
    }
    /* The member must also be far from its own edge at the end of the stratum before. */
    return place + size - (had - size)[place] <= 2 * spread;
}

static void
swap (guint32 *items, guint32 a, guint32 b)
{
    guint32 item = items[a];
    items[a] = items[b];
    items[b] = item;
}

static void
swap_members (Strata *strata, guint32 a, guint32 b)
{
    swap (strata->order, a, b);
    for (gsize stratum = 0; stratum < strata->n_done; stratum++)
        swap (strata->had + stratum * strata->size, a, b);
}

static void
spread_out (Strata *strata, DpStream *stream)
{
    for (gsize start = 0; start < (gsize) strata->n_done * strata->size; start += strata->size)
        for (guint32 place = 0; place < strata->size; place++)
            strata->had[start + place] = strata->places[start + strata->order[place]];
    for (guint32 place = 0; place < strata->size; place++) {
        for (guint i = 0; i < MAX_SWAPS && is_crowded (strata, place); i++) {
            guint32 other = dp_stream_below (stream, strata->size);
            swap_members (strata, place, other);
            if (other < place && is_crowded (strata, other))
                swap_members (strata, place, other);
        }
    }
}

/* Returns the variables of @class, stratum after stratum. */
static guint32 *
order_class (Class class, DpStream *stream)
{
    gsize n_edges = (gsize) class.degree * class.size;
    guint32 *variables = g_new0 (guint32, n_edges);
    g_autofree guint32 *order = g_new0 (guint32, class.size);
    g_autofree guint32 *places = g_new0 (guint32, n_edges);
    g_autofree guint32 *had = g_new0 (guint32, class.spread > 0 ? n_edges : 1);
    Strata strata = {class.size, class.spread, 0, order, places, had};

    for (guint32 i = 0; i < class.size; i++)
        order[i] = i;
    for (gsize start = 0; start < n_edges; start += class.size, strata.n_done++) {
        if (start > 0)
            dp_stream_shuffle (stream, order, class.size);
        if (start > 0 && class.spread > 0)
            spread_out (&strata, stream);
        for (guint32 i = 0; i < class.size; i++) {
            variables[start + i] = class.first + order[i];
            places[start + order[i]] = i;
        }
    }
    return variables;
}

/* Returns the widest spread that a random search readily achieves. */
static guint32
choose_spread (guint32 size)
{
    guint32 spread = MAX_SPREAD;

    while (2 * LIGHT_DEGREE * spread * spread > size)
        spread--;
    return spread;
}

static void
wire (DpGraph *graph, Class light, Class heavy)
{
    DpStream stream;

    dp_stream_init_public (&stream, graph->n, "strata", graph->k);
    g_autofree guint32 *lights = order_class (light, &stream);
    g_autofree guint32 *heavies = order_class (heavy, &stream);
    guint64 n_edges = graph->n_edges, n_light = (guint64) light.degree * light.size, n_taken = 0;

    /* The light class's edge i is the graph's edge (2 i + 1) n_edges / (2 n_light). */
    for (guint64 edge = 0; edge < n_edges; edge++) {
        gboolean is_light = (2 * n_taken + 1) * n_edges < 2 * n_light * (edge + 1);
        graph->variable[edge] = is_light ? lights[n_taken] : heavies[edge - n_taken];
        n_taken += is_light;
    }
}

/* The detector's transfer curve is convex, so a long run of good priors, from checks of one edge,
 * is worth more than the same priors spread out. */
static void
lay_out_checks (DpGraph *graph, guint tail_degree)
{
    g_assert (graph->n <= graph->n_edges && graph->n_edges <= graph->n * tail_degree);
    for (gsize i = 0; i <= graph->n; i++) {
        gint64 in_tail = (gint64) graph->n_edges - (gint64) (graph->n - i) * tail_degree;
        graph->first_edge[i] = MAX ((gint64) i, in_tail);
    }
}

DpGraph *
dp_strata_graph (const DpStrataDesign *design, gsize k, gsize n)
{
    guint32 n_heavy = ((guint64) k * design->heavy_per_mille + 999) / 1000, n_light = k - n_heavy;
    Class light = {0, n_light, LIGHT_DEGREE, choose_spread (n_light)};
    Class heavy = {n_light, n_heavy, design->heavy_degree, 0};
    gsize n_edges = (gsize) light.degree * n_light + (gsize) heavy.degree * n_heavy;
    DpGraph *graph = g_new (DpGraph, 1);

    *graph = (DpGraph){k, n, n_edges, g_new (guint32, n + 1), g_new (guint32, n_edges)};
    lay_out_checks (graph, design->tail_degree);
    wire (graph, light, heavy);
    return graph;
}
