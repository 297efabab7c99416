/* The tools that draw the whole EXIT chart of TCQ+IRA, and fit profiles to it. */
#include "base/memory.h"
#include "base/stream.h"
#include "design/tcq/profile.h"

#include <math.h>

#define DEFAULT_ROUNDS 3
/* A fit leaves room for a block whose noise is so many standard deviations above the mean. */
#define NOISE_DEVIATIONS 2
#define BYTES_PER_EDGE 32

typedef struct {
    const DpGraph *graph;
    const guint8 *bits;
    float *to_variables, *to_checks; /* by edge */
    DpDesignReport *report;
    double sent; /* the information that the variables sent last */
} Follower;

static void
follow (const float *sums, const float *messages, gpointer data)
{
    Follower *follower = data;
    const DpGraph *graph = follower->graph;

    for (gsize edge = 0; edge < graph->n_edges; edge++) {
        guint32 variable = graph->variable[edge];
        float sign = dp_graph_edge_bit (graph, follower->bits, edge) ? -1 : 1;

        follower->to_variables[edge] = sign * messages[edge];
        follower->to_checks[edge] = sign * (sums[variable] - messages[edge]);
    }
    double answer = dp_llrs_information (follower->to_variables, graph->n_edges);
    double sent = dp_llrs_information (follower->to_checks, graph->n_edges);
    dp_design_report_add_point (follower->report, "trajectory", follower->sent, answer);
    dp_design_report_add_point (follower->report, "trajectory", sent, answer);
    dp_design_report_add_point (follower->report, "steps", follower->sent, sent - follower->sent);
    follower->sent = sent;
}

static void
decode (const DpTcqIraDesign *code, const DpGraph *graph, const DpTestBlock *block,
        const guint8 *sent, DpDesignReport *report)
{
    g_autofree guint8 *decoded = g_malloc (graph->k);
    g_autofree float *llrs = g_new (float, 2 * graph->n_edges);
    Follower follower = {
        graph, sent, llrs, llrs + graph->n_edges, report, code->graph.pilot_ppm / 1e6};
    DpIraLimits limits = code->limits;
    DpDecodeSettings settings = {.n_threads = block->n_threads};
    guint iterations;

    limits.observe = follow;
    limits.observer = &follower;
    dp_design_report_add_point (report, "trajectory", follower.sent, 0);
    dp_ira_decode (graph, block->detector, &limits, &settings, decoded, &iterations);
    dp_design_report_set_outcome (report, sent, decoded, graph->k, iterations);
}

/* Decodes one block of random bits, of the length that @plan gives, and reports the real decoder's
 * way through the EXIT chart. */
static gboolean
report_trajectory (const DpTcqIraPlan *plan, const DpDesignOptions *options, DpDesignReport *report,
                   GError **error)
{
    const DpTcqIraDesign *code = &plan->code;
    gsize k = plan->parent.k, n_checks = dp_tcq_ira_plan_checks (plan);
    DpDesignOptions whole = *options;
    double n_edges = (double) n_checks * dp_profile_mean_degree (code->graph.checks);
    DpStream stream;

    if (!dp_memory_check ((guint64) n_edges * BYTES_PER_EDGE, "decode so long a block", error))
        return FALSE;
    g_autoptr (DpGraph) graph = dp_graph_new (&code->graph, k, n_checks);
    whole.n_samples = plan->parent.n;
    whole.seed++; /* The noise must differ from that which the profiles were fitted to. */
    dp_stream_init_public (&stream, whole.seed, "trajectory", 0);
    g_autofree guint8 *sent = dp_stream_bits (&stream, k), *sums = g_malloc (n_checks);
    dp_graph_encode (graph, sent, sums);

    g_autoptr (DpTestBlock) block = dp_test_block_new (plan, &whole, sums, error);
    if (block)
        decode (code, graph, block, sent, report);
    return block != NULL;
}

static void
report_tunnel (const DpTcqEvolution *evolution, const DpGraphDesign *graph, DpDesignReport *report)
{
    double iterations = 0, narrowest = INFINITY;

    dp_design_report_add_point (report, "variables", graph->pilot_ppm / 1e6, 0);
    for (guint i = 0; i < DP_EVOLUTION_STATIONS; i++) {
        DpCharacteristic answer = dp_station_answer (&evolution->stations[i], graph->checks);
        double before = evolution->stations[i].information;
        double back = dp_characteristic_information (&answer, 1);
        double after = dp_variables_information (graph, &answer);

        dp_design_report_add_point (report, "checks", before, back);
        dp_design_report_add_point (report, "variables", after, back);
        dp_design_report_add_point (report, "tunnel", before, after - before);
        iterations +=
            after > before ? dp_tcq_evolution_stretch (evolution, i) / (after - before) : INFINITY;
        narrowest = MIN ((after - before) / (1 - before), narrowest);
    }
    dp_design_report_set_figure (report, "opening", narrowest);
    dp_design_report_set_figure (report, "predicted_iterations", round (iterations));
}

gboolean
dp_tcq_ira_trace (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                  GError **error)
{
    const DpTcqIraPlan *plan = (const DpTcqIraPlan *) design;
    const DpGraphDesign *graph = &plan->code.graph;

    if (!dp_design_check_graph (design, graph, design->k, dp_tcq_ira_plan_checks (plan), error))
        return FALSE;
    g_autoptr (DpTestBlock) block = dp_test_block_new (plan, options, NULL, error);
    if (!block)
        return FALSE;
    g_autofree DpTcqEvolution *evolution = dp_tcq_evolution_new (block, graph, options->seed);
    report_tunnel (evolution, graph, report);
    return report_trajectory (plan, options, report, error);
}

/* The noise at the decoder goes as 1 / (1 + snr), and its power over n samples varies by a share
 * of sqrt (2 / n). */
static double
unlucky_snr_db (double snr_db, gsize n)
{
    double snr = pow (10, snr_db / 10), excess = NOISE_DEVIATIONS * sqrt (2 / (double) n);

    return 10 * log10 (MAX ((1 + snr) / (1 + excess) - 1, snr / 2));
}

gboolean
dp_tcq_ira_fit (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                GError **error)
{
    DpTcqIraPlan *plan = (DpTcqIraPlan *) design, unlucky = *plan;
    DpGraphDesign *graph = &plan->code.graph;
    DpProfileGoal goal = {(double) design->k / (double) dp_tcq_ira_plan_checks (plan),
                          options->max_degree};
    g_autofree DpTcqEvolution *evolution = NULL;

    unlucky.snr_db = unlucky_snr_db (plan->snr_db, design->n);
    g_autoptr (DpTestBlock) block = dp_test_block_new (&unlucky, options, NULL, error);
    if (!block)
        return FALSE;
    for (guint left = options->n_tries ? options->n_tries : DEFAULT_ROUNDS; left > 0; left--) {
        g_free (evolution);
        evolution = dp_tcq_evolution_new (block, graph, options->seed);
        if (!dp_profile_fit (evolution, &goal, graph, error))
            return FALSE;
    }
    dp_design_report_set_figure (report, "fitted_snr_db", unlucky.snr_db);
    report_tunnel (evolution, graph, report);
    return report_trajectory (plan, options, report, error);
}
