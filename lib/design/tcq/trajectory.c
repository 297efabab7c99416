#include "design/tcq/trajectory.h"

#include "base/memory.h"
#include "base/stream.h"
#include "design/field.h"
#include "design/tcq/density.h"

/* An error floor leaves a few bits wrong, and a decoder that stalls leaves many. */
#define MOST_WRONG_SHARE 0.001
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
    guint iterations, n_wrong = 0;

    limits.observe = follow;
    limits.observer = &follower;
    dp_design_report_add_point (report, "trajectory", follower.sent, 0);
    dp_ira_decode (graph, block->detector, &limits, &settings, decoded, &iterations);
    for (gsize i = 0; i < graph->k; i++)
        n_wrong += decoded[i] != sent[i];
    dp_design_report_set_figure (report, "iterations", iterations);
    dp_design_report_set_figure (report, "bit_errors", n_wrong);
    dp_design_report_set_figure (report, "decoded",
                                 n_wrong <= MOST_WRONG_SHARE * (double) graph->k);
}

gboolean
dp_trajectory_report (const DpTcqIraPlan *plan, const DpDesignOptions *options,
                      DpDesignReport *report, GError **error)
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
