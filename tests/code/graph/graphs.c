/* Graphs have the degrees that their designs ask for, and keep light codewords away. */
#include "code/graph/strata.h"

static guint
check_degree (const DpGraph *graph, gsize check)
{
    return graph->first_edge[check + 1] - graph->first_edge[check];
}

static guint *
count_degrees (const DpGraph *graph)
{
    guint *degrees = g_new0 (guint, graph->k);

    g_assert_cmpuint (graph->first_edge[0], ==, 0);
    g_assert_cmpuint (graph->first_edge[graph->n], ==, graph->n_edges);
    for (gsize edge = 0; edge < graph->n_edges; edge++) {
        g_assert_cmpuint (graph->variable[edge], <, graph->k);
        degrees[graph->variable[edge]]++;
    }
    return degrees;
}

/* The weight of the codeword of the message in which only @a and @b are set. */
static guint
weigh_pair (const DpGraph *graph, gsize a, gsize b)
{
    g_autofree guint8 *bits = g_malloc0 (graph->k), *coded = g_malloc (graph->n);
    guint weight = 0;

    bits[a] = bits[b] = 1;
    dp_graph_encode (graph, bits, coded);
    dp_accumulate (coded, graph->n);
    for (gsize i = 0; i < graph->n; i++)
        weight += coded[i];
    return weight;
}

static void
test_profiles (void)
{
    DpGraphDesign design = {.variables = {{2, 500000}, {3, 400000}, {18, 100000}},
                            .checks = {{1, 400000}, {2, 600000}}};

    for (design.order = DP_CHECKS_IN_RUNS; design.order <= DP_CHECKS_RANDOM; design.order++) {
        g_autoptr (DpGraph) graph = dp_graph_new (&design, 1000, 2500);
        g_autofree guint *degrees = count_degrees (graph);

        g_assert_cmpuint (graph->n_edges, ==, 4000);
        for (guint v = 0; v < 1000; v++)
            g_assert_cmpuint (degrees[v], ==, v < 500 ? 2 : (v < 900 ? 3 : 18));
        for (gsize i = 0; design.order == DP_CHECKS_IN_RUNS && i < graph->n; i++)
            g_assert_cmpuint (check_degree (graph, i), ==, i < 1000 ? 1 : 2);
        for (gsize i = 0; design.order == DP_CHECKS_SPREAD && i < graph->n; i += 5)
            g_assert_cmpuint (graph->first_edge[i], ==, i / 5 * 8);
    }
}

static void
test_pilots (void)
{
    DpGraphDesign design = {.variables = {{3, 1}}, .checks = {{1, 1}}, .pilot_ppm = 250000};
    g_autoptr (DpGraph) graph = dp_graph_new (&design, 1000, 4000);
    guint8 zeros[1000] = {0}, sums[4000];
    guint degrees[1002] = {0};

    dp_graph_encode (graph, zeros, sums);
    for (gsize edge = 0; edge < 4000; edge++) {
        degrees[graph->variable[edge]]++;
        g_assert_cmpuint (sums[edge], ==, graph->variable[edge] == 1001);
    }
    for (guint v = 0; v < 1000; v++)
        g_assert_cmpuint (degrees[v], ==, 3);
    g_assert_cmpfloat_with_epsilon (degrees[1001], 500, 60);
}

/* The checks fix the number of edges, and the highest degrees take up the difference. */
static void
test_uneven_profile (void)
{
    DpGraphDesign design = {.variables = {{3, 900000}, {40, 100000}}, .checks = {{2, 1000000}}};

    for (gsize n = 250; n <= 450; n += 50) {
        g_autoptr (DpGraph) graph = dp_graph_new (&design, 100, n);
        g_autofree guint *degrees = count_degrees (graph);

        g_assert_cmpuint (graph->n_edges, ==, 2 * n);
        for (guint v = 0; v < 100; v++)
            g_assert_cmpuint (degrees[v], >=, 2);
    }
}

static void
test_systematic (void)
{
    DpGraphDesign design = {
        .variables = {{4, 1000000}}, .checks = {{2, 1000000}}, .systematic = TRUE};
    g_autoptr (DpGraph) graph = dp_graph_new (&design, 300, 900);
    g_autofree guint *degrees = count_degrees (graph);

    for (guint v = 0; v < 300; v++) {
        g_assert_cmpuint (check_degree (graph, v), ==, 1);
        g_assert_cmpuint (graph->variable[v], ==, v);
        g_assert_cmpuint (degrees[v], ==, 5);
    }
}

static void
test_guard (void)
{
    DpGraphDesign design = {.variables = {{2, 250000}, {10, 750000}},
                            .checks = {{1, 1000000}},
                            .guarded_degree = 2,
                            .reach = 10};
    g_autoptr (DpGraph) graph = dp_graph_new (&design, 240, 1920);

    for (guint a = 0; a < 60; a++)
        for (guint b = 0; b <= a; b++)
            g_assert_cmpuint (weigh_pair (graph, a, b), >, design.reach);
}

static void
test_strata_degrees (void)
{
    DpStrataDesign design = {.heavy_per_mille = 32, .heavy_degree = 40, .tail_degree = 4};

    for (gsize k = 64; k < 20000; k += 1 + k / 20) {
        g_autoptr (DpGraph) graph = dp_strata_graph (&design, k, 4 * k);
        g_autofree guint *degrees = count_degrees (graph);
        guint n_between = 0;

        for (gsize v = 0; v < k; v++)
            g_assert_cmpuint (degrees[v], ==, 1000 * (v + 1) <= 968 * k ? 3 : 40);
        for (gsize i = 0; i < graph->n; i++) {
            g_assert_cmpuint (check_degree (graph, i), >=, i ? check_degree (graph, i - 1) : 1);
            n_between += check_degree (graph, i) != 1 && check_degree (graph, i) != 4;
        }
        g_assert_cmpuint (n_between, <=, 1);
    }
}

/* With one edge to a check, two variables that are neighbours in one stratum lie more than the
 * spread apart in both others. */
static void
test_strata_weights (void)
{
    static const struct {
        guint k, spread;
    } cases[] = {{64, 3}, {136, 4}, {216, 6}, {328, 7}};
    DpStrataDesign design = {.tail_degree = 1};

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpGraph) graph = dp_strata_graph (&design, cases[i].k, (gsize) 3 * cases[i].k);

        for (guint a = 0; a < graph->k; a++)
            for (guint b = 0; b <= a; b++)
                g_assert_cmpuint (weigh_pair (graph, a, b), >, 2 * cases[i].spread);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/graphs/profiles", test_profiles);
    g_test_add_func ("/graphs/pilots", test_pilots);
    g_test_add_func ("/graphs/uneven-profile", test_uneven_profile);
    g_test_add_func ("/graphs/systematic", test_systematic);
    g_test_add_func ("/graphs/guard", test_guard);
    g_test_add_func ("/graphs/strata-degrees", test_strata_degrees);
    g_test_add_func ("/graphs/strata-weights", test_strata_weights);
    return g_test_run ();
}
