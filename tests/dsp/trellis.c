/* Viterbi and BCJR against a list of all paths, on short blocks. */
#include "dsp/trellis.h"

#include "base/stream.h"
#include "code/baselines/shaper.h"
#include "code/tcq/tcq.h"

#include <math.h>

#define MAX_STEPS 12
#define MAX_LABELS 16
#define MAX_PATHS 4096

typedef struct {
    const DpTrellis *trellis;
    DpTrellisRun run;
    float *metrics;
} Block;

static Block
draw_block (const DpTrellis *trellis, DpTrellisRun run, float least)
{
    gsize n = run.n_steps * trellis->n_labels;
    Block block = {trellis, run, g_new (float, n)};
    DpStream stream;

    dp_stream_init_public (&stream, trellis->n_states, "test", n);
    for (gsize i = 0; i < n; i++)
        block.metrics[i] = least + dp_stream_uniform (&stream);
    return block;
}

static void
get_costs (gsize first, gsize count, float *costs, gconstpointer data)
{
    const Block *block = data;
    guint n_labels = block->trellis->n_labels;

    memcpy (costs, block->metrics + first * n_labels, count * n_labels * sizeof (float));
}

typedef struct {
    guint16 labels[MAX_STEPS];
    double least_cost, posteriors[MAX_STEPS][MAX_LABELS];
} Census;

/* Takes the metrics both as costs and as likelihoods. */
static void
visit (const Block *block, gsize step, guint state, double cost, double likelihood, Census *census)
{
    const DpTrellis *trellis = block->trellis;

    if (step == block->run.n_steps) {
        census->least_cost = MIN (census->least_cost, cost);
        for (gsize i = 0; i < step; i++)
            census->posteriors[i][census->labels[i]] += likelihood;
        return;
    }
    for (guint input = 0; input < trellis->n_inputs; input++) {
        DpBranch branch = trellis->leaving[state * trellis->n_inputs + input];
        double metric = block->metrics[step * trellis->n_labels + branch.label];

        census->labels[step] = branch.label;
        visit (block, step + 1, branch.to, cost + metric, likelihood * metric, census);
    }
}

/* The cost of Viterbi's path, which must be one that the trellis has. */
static double
viterbi_cost (const Block *block)
{
    const DpTrellis *trellis = block->trellis;
    g_autofree guint8 *inputs = g_malloc (block->run.n_steps);
    g_autofree guint16 *labels = g_new (guint16, block->run.n_steps);
    guint state = block->run.start_state;
    double cost = 0;

    dp_trellis_viterbi (trellis, &block->run, get_costs, block, inputs, labels);
    for (gsize step = 0; step < block->run.n_steps; step++) {
        DpBranch branch = trellis->leaving[state * trellis->n_inputs + inputs[step]];

        g_assert_cmpuint (labels[step], ==, branch.label);
        cost += block->metrics[step * trellis->n_labels + branch.label];
        state = branch.to;
    }
    return cost;
}

static float *
bcjr_posteriors (const Block *block)
{
    guint n_labels = block->trellis->n_labels;
    float *values = g_new (float, (block->run.n_steps * n_labels));

    dp_trellis_bcjr (block->trellis, &block->run, block->metrics, values);
    for (gsize at = 0; at < block->run.n_steps * n_labels; at += n_labels) {
        float total = 0;

        for (gsize i = at; i < at + n_labels; i++)
            total += values[i] *= block->metrics[i];
        for (gsize i = at; i < at + n_labels; i++)
            values[i] /= total;
    }
    return values;
}

static void
check_all_paths (const DpTrellis *trellis, DpTrellisRun run)
{
    Block block = draw_block (trellis, run, 0.01F);
    g_autofree float *posteriors = bcjr_posteriors (&block);
    Census census = {.least_cost = INFINITY};
    double total = 0;

    for (guint state = 0; state < trellis->n_states; state++)
        if (run.start_state == DP_ANY_STATE || run.start_state == state)
            visit (&block, 0, state, 0, 1, &census);
    for (guint label = 0; label < trellis->n_labels; label++)
        total += census.posteriors[0][label];
    for (gsize step = 0; step < run.n_steps; step++)
        for (guint label = 0; label < trellis->n_labels; label++)
            g_assert_cmpfloat_with_epsilon (posteriors[step * trellis->n_labels + label],
                                            census.posteriors[step][label] / total, 1e-5);
    if (run.start_state != DP_ANY_STATE)
        g_assert_cmpfloat_with_epsilon (viterbi_cost (&block), census.least_cost, 1e-5);
    g_free (block.metrics);
}

static void
check_trellis (const DpTrellis *trellis)
{
    gsize n_steps = 1;

    for (guint n_paths = trellis->n_inputs; n_paths <= MAX_PATHS; n_paths *= trellis->n_inputs) {
        check_all_paths (trellis, (DpTrellisRun){n_steps, .start_state = 0});
        check_all_paths (trellis, (DpTrellisRun){n_steps, .start_state = DP_ANY_STATE});
        check_all_paths (trellis, (DpTrellisRun){n_steps, .start_state = 1});
        n_steps++;
    }
}

static void
test_brute_force (void)
{
    static const guint16 next[] = {0, 1, 1, 2, 0, 2, 1, 2, 0};
    static const guint16 labels[] = {0, 1, 2, 3, 4, 0, 2, 1, 3};
    g_autoptr (DpTrellis) with_parallel_branches = dp_trellis_new (3, 3, 5, next, labels);
    g_autoptr (DpShaper) shaper = dp_shaper_new (dp_shaping_code (2), FALSE);

    check_trellis (with_parallel_branches);
    check_trellis (shaper->joint);
    for (guint memory = 2; memory <= 6; memory += 2) {
        g_autoptr (DpTcq) tcq = dp_tcq_new (dp_tcq_shape (memory));
        check_trellis (tcq->trellis);
    }
}

/* A warm-up as long as the block is exact, and the usual one must lose next to nothing. */
static void
test_segments (void)
{
    const gsize n_steps = 9001;
    g_autoptr (DpTcq) tcq = dp_tcq_new (dp_tcq_shape (4));
    Block usual = draw_block (tcq->trellis, (DpTrellisRun){n_steps, .start_state = 0}, 0);
    Block exact = usual, hasty = usual;

    exact.run.warmup = n_steps;
    hasty.run.warmup = 2;
    g_assert_cmpfloat_with_epsilon (viterbi_cost (&usual) / viterbi_cost (&exact), 1, 1e-4);
    g_assert_cmpfloat (viterbi_cost (&hasty), >, viterbi_cost (&exact));

    g_autofree float *a = bcjr_posteriors (&usual), *b = bcjr_posteriors (&exact);
    for (gsize i = 0; i < 4 * n_steps; i++)
        g_assert_cmpfloat_with_epsilon (a[i], b[i], 0.01);
    g_free (usual.metrics);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/trellis/brute-force", test_brute_force);
    g_test_add_func ("/trellis/segments", test_segments);
    return g_test_run ();
}
