/* Every level of kernels that this processor runs, against the C reference on random input. */
#define WIDTH 1
#include "dsp/kernels/vec.h"

#include "base/stream.h"
#include "code/graph/strata.h"
#include "code/tcq/tcq.h"

#include <math.h>
#include <stdlib.h>

/* Runs one case on @kernels, and returns its @n results. Its inputs all come from @stream. */
typedef float *(*Run) (const DpKernels *kernels, guint index, DpStream *stream, gsize *n);

typedef struct {
    const char *path;
    Run run;
    guint n_cases;
    double unfused_error; /* allowed to a level without a fused multiply-add */
} Kernel;

static float *
draw (DpStream *stream, gsize n, float least, float most)
{
    float *values = dp_floats_new (n);

    for (gsize i = 0; i < n; i++)
        values[i] = least + (most - least) * dp_stream_uniform (stream);
    return values;
}

/* Each input permutes the states. */
static DpTrellis *
draw_trellis (DpStream *stream, guint n_states, guint n_inputs, guint n_labels)
{
    g_autofree guint16 *next = g_new (guint16, (n_states * n_inputs));
    g_autofree guint16 *labels = g_new (guint16, (n_states * n_inputs));
    g_autofree guint32 *order = g_new (guint32, n_states);

    for (guint state = 0; state < n_states; state++)
        order[state] = state;
    for (guint input = 0; input < n_inputs; input++) {
        dp_stream_shuffle (stream, order, n_states);
        for (guint state = 0; state < n_states; state++) {
            next[state * n_inputs + input] = order[state];
            labels[state * n_inputs + input] = dp_stream_below (stream, n_labels);
        }
    }
    return dp_trellis_new (n_states, n_inputs, n_labels, next, labels);
}

static const struct {
    guint n_states, n_inputs, n_labels;
} shapes[] = {{1, 2, 2}, {4, 2, 4}, {7, 3, 5}, {16, 4, 8}, {40, 8, 16}, {256, 2, 4}};

/* Some lanes hold the start of the block. */
static DpTrellisBatch
draw_batch (DpStream *stream, guint index)
{
    guint n_states = shapes[index].n_states, n_labels = shapes[index].n_labels;
    DpTrellisBatch batch = {
        .trellis = draw_trellis (stream, n_states, shapes[index].n_inputs, n_labels),
        .warmup = 1 + dp_stream_below (stream, 20),
        .length = 20 + dp_stream_below (stream, 40),
        .start_state = dp_stream_below (stream, n_states),
    };
    gsize n_steps = batch.length + 2 * batch.warmup;

    batch.metrics = draw (stream, n_steps * n_labels * DP_LANES, 0.01F, 1);
    batch.scratch = dp_floats_new ((batch.length + 3) * n_states * DP_LANES);
    for (guint lane = 0; lane < DP_LANES; lane++)
        batch.start_at[lane] = lane % 3 ? -1 : (gssize) dp_stream_below (stream, batch.warmup + 1);
    return batch;
}

static void
clear_batch (DpTrellisBatch *batch)
{
    dp_trellis_free ((DpTrellis *) batch->trellis);
    free ((float *) batch->metrics);
    free (batch->scratch);
}

static float *
run_viterbi (const DpKernels *kernels, guint index, DpStream *stream, gsize *n)
{
    DpTrellisBatch batch = draw_batch (stream, index);
    gsize n_words = batch.length * batch.trellis->choice_words * DP_LANES;

    *n = n_words + batch.trellis->n_states * DP_LANES;
    float *results = dp_floats_new (*n);
    kernels->viterbi (&batch, (guint32 *) results, results + n_words);
    clear_batch (&batch);
    return results;
}

static float *
run_bcjr (const DpKernels *kernels, guint index, DpStream *stream, gsize *n)
{
    DpTrellisBatch batch = draw_batch (stream, index);

    *n = batch.length * batch.trellis->n_labels * DP_LANES;
    float *extrinsic = dp_floats_new (*n);
    kernels->bcjr (&batch, extrinsic);
    clear_batch (&batch);
    return extrinsic;
}

static float *
run_tcq (void (*kernel) (const DpTcqBatch *), guint memory, gsize n_stretches, gsize n_checks,
         DpStream *stream, gsize *n)
{
    g_autoptr (DpTcq) tcq = dp_tcq_new (dp_tcq_shape (memory));
    DpTcqBatch batch = {
        .memory = memory,
        .labels = tcq->ring_labels,
        .shift = dp_stream_uniform (stream),
        .warmup = (gsize) memory * (1 + dp_stream_below (stream, 3)),
        .length = (gsize) memory * (1 + dp_stream_below (stream, 8)),
    };

    for (gsize i = 0; n_checks == 2 && i < 2; i++)
        batch.more_shifts[i] = 0.5F + dp_stream_uniform (stream);
    *n = n_checks * n_stretches * batch.length;
    gsize size = n_stretches * batch.length + 2 * batch.warmup + DP_LANES;
    batch.received = draw (stream, size, -8, 8);
    batch.precision = draw (stream, size, 0, 8);
    batch.prior = draw (stream, n_checks * size, -1.1F, 1.1F);
    batch.extrinsic = dp_floats_new (*n + DP_LANES);
    batch.scratch = dp_floats_new (n_stretches * dp_tcq_scratch_floats (&batch));
    kernel (&batch);
    free ((float *) batch.received);
    free ((float *) batch.precision);
    free ((float *) batch.prior);
    free (batch.scratch);
    return batch.extrinsic;
}

static float *
run_by_segments (const DpKernels *kernels, guint index, DpStream *stream, gsize *n)
{
    return run_tcq (kernels->tcq_by_segments, 2 + index % 6, DP_LANES, 1, stream, n);
}

static float *
run_four_by_segments (const DpKernels *kernels, guint index, DpStream *stream, gsize *n)
{
    return run_tcq (kernels->tcq_four_by_segments, 2 + index % 6, DP_LANES, 2, stream, n);
}

static float *
run_by_states (const DpKernels *kernels, guint index, DpStream *stream, gsize *n)
{
    return run_tcq (kernels->tcq_by_states, 5 + index % 9, 1, 1, stream, n);
}

/* Returns the scores and then the sums, after two iterations. */
static float *
run_shuffled (const DpKernels *kernels, guint index, DpStream *stream, gsize *n)
{
    gsize k = 64 + index, per_sample = 1 + index % 2, n_checks = 2 * k;
    g_autoptr (DpGraph) graph = dp_strata_graph (&(DpStrataDesign){30, 10, 4}, k, n_checks);
    gsize n_history = n_checks * 2 * DP_SHUFFLED_STATES * DP_LANES;

    *n = (1 + k) * DP_LANES;
    float *results = draw (stream, *n, -3, 3);
    DpShuffledBatch batch = {
        .n_samples = n_checks / per_sample,
        .checks_per_sample = per_sample,
        .labels = {0, 2, 3, 1, 1, 3, 2, 0},
        .first_edge = graph->first_edge,
        .variable = graph->variable,
        .likelihoods = draw (stream, 8 * n_checks, 1e-6F, 1),
        .step = 0.8F,
        .sums = results + DP_LANES,
        .messages = draw (stream, graph->n_edges * DP_LANES, -1, 1),
        .history = draw (stream, n_history, 1, 1),
    };

    kernels->shuffled_iterate (&batch);
    kernels->shuffled_iterate (&batch);
    kernels->shuffled_score (&batch, results);
    free ((float *) batch.likelihoods);
    free (batch.messages);
    free (batch.history);
    return results;
}

/* The case's number is the arrays' length, so every remainder is met. */
static float *
run_nodes (const DpKernels *kernels, guint length, DpStream *stream, gsize *n)
{
    *n = 3 * length;
    float *values = draw (stream, *n, -1, 1), *factors = draw (stream, length, 0.1F, 1);

    for (gsize i = 0; i < length; i++)
        values[i] *= 40;
    kernels->soft_from_llr (values, values, length);
    kernels->llr_from_soft (values + length, values + length, length);
    kernels->llr_from_quotient (values + 2 * length, factors, values + 2 * length, length);
    free (factors);
    return values;
}

static float *
run_case (const Kernel *kernel, const DpKernels *level, guint index, gsize *n)
{
    guint64 mode = dp_denormals_flush ();
    DpStream stream;

    dp_stream_init_public (&stream, 1, kernel->path, index);
    float *results = kernel->run (level, index, &stream, n);
    dp_denormals_restore (mode);
    return results;
}

static void
test_against_reference (gconstpointer data)
{
    const Kernel *kernel = data;
    const DpKernels *level;
    gsize n;

    for (guint index = 0; index < kernel->n_cases; index++) {
        float *expected = run_case (kernel, &dp_kernels_c, index, &n);

        for (guint i = 1; (level = dp_kernels_level (i)); i++) {
            float *results = run_case (kernel, level, index, &n);

            if (level == &dp_kernels_vector && kernel->unfused_error > 0)
                for (gsize j = 0; j < n; j++)
                    g_assert_cmpfloat_with_epsilon (results[j], expected[j], kernel->unfused_error);
            else if (memcmp (results, expected, n * sizeof (float)) != 0)
                g_error ("%s differs from the reference in case %u", level->name, index);
            free (results);
        }
        free (expected);
    }
}

static void
test_against_libm (void)
{
    for (int step = -1200; step <= 1200; step++) {
        float llr = (float) step / 100, soft = tanhf (llr / 2), half = 0.5F, product = soft / 2, y;

        y = vec_exp (vec_set (llr))[0];
        g_assert_cmpfloat_with_epsilon (y / exp ((double) llr), 1, 5e-6);
        dp_kernels_c.soft_from_llr (&llr, &y, 1);
        g_assert_cmpfloat_with_epsilon (y, soft, 3e-6);
        g_assert_cmpfloat (y, !=, 0);
        dp_kernels_c.llr_from_soft (&soft, &y, 1);
        g_assert_cmpfloat_with_epsilon (y, 2 * atanh ((double) soft), 1e-5);
        dp_kernels_c.llr_from_quotient (&product, &half, &y, 1);
        g_assert_cmpfloat_with_epsilon (y, 2 * atanh ((double) soft), 1e-5);
    }
}

static void
test_override (void)
{
    const DpKernels *level, *best = NULL;

    for (guint i = 0; (level = dp_kernels_level (i)); i++) {
        g_assert_true (dp_kernels_up_to (level->name) == level);
        g_test_message ("this processor runs %s", level->name);
        best = level;
    }
    g_assert_true (dp_kernels_up_to (NULL) == best);
    g_assert_true (dp_kernels_up_to ("") == best);
    g_assert_true (dp_kernels_up_to ("no such level") == best);

    g_setenv ("DIRTYPAPER_CPU", "vector", TRUE);
    g_assert_true (dp_kernels () == &dp_kernels_vector);
}

static void
test_denormals (void)
{
    volatile float smallest = G_MINFLOAT, flushed;
    guint64 mode = dp_denormals_flush ();

    flushed = smallest / 4;
    dp_denormals_restore (mode);
#if defined(__SSE__) || defined(__aarch64__)
    g_assert_cmpfloat (flushed, ==, 0);
#endif
    g_assert_cmpfloat (smallest / 4, >, 0);
}

int
main (int argc, char **argv)
{
    static const Kernel kernels[] = {
        {"/kernels/viterbi", run_viterbi, G_N_ELEMENTS (shapes), 0},
        {"/kernels/bcjr", run_bcjr, G_N_ELEMENTS (shapes), 0},
        {"/kernels/tcq-by-segments", run_by_segments, 24, 2e-3},
        {"/kernels/tcq-by-states", run_by_states, 27, 2e-3},
        {"/kernels/tcq-four-by-segments", run_four_by_segments, 24, 2e-3},
        {"/kernels/shuffled", run_shuffled, 8, 0},
        {"/kernels/nodes", run_nodes, 50, 0},
    };

    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/kernels/override", test_override);
    for (gsize i = 0; i < G_N_ELEMENTS (kernels); i++)
        g_test_add_data_func (kernels[i].path, &kernels[i], test_against_reference);
    g_test_add_func ("/kernels/libm", test_against_libm);
    g_test_add_func ("/kernels/denormals", test_denormals);
    return g_test_run ();
}
