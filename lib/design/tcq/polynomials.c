/* The search for TCQ polynomials. Candidates race on the same samples; after each heat a third of
 * them go on, to a block twice as long. */
#include "base/memory.h"
#include "base/parallel.h"
#include "base/stream.h"
#include "design/tcq/plan.h"
#include "design/tcq/test-block.h"

#include <math.h>

#define DEFAULT_TRIES 100
#define LONGEST_BLOCK 10000000
/* The winner is measured again, on fresh samples and so many times more of them. */
#define FINAL_BLOCKS 10
#define BYTES_PER_SAMPLE 12

typedef struct {
    GArray *shapes;
    gsize n_samples;
    guint64 seed;
} Heat;

static void
measure_gain (gsize index, gpointer data)
{
    const Heat *heat = data;
    DpTcqShape *shape = &g_array_index (heat->shapes, DpTcqShape, index);
    g_autoptr (DpTcq) tcq = dp_tcq_new (shape);
    g_autofree float *point = NULL, *errors = NULL;

    shape->granular_gain_db =
        -10 *
        log10 (3 * dp_test_block_quantize (tcq, heat->n_samples, heat->seed, &point, &errors));
}

static gboolean
run_heat (Heat *heat, guint n_threads, GError **error)
{
    guint n_at_once = dp_count_workers (heat->shapes->len, n_threads);

    if (!dp_memory_check ((guint64) heat->n_samples * n_at_once * BYTES_PER_SAMPLE,
                          "measure so many samples", error))
        return FALSE;
    dp_parallel_for (heat->shapes->len, n_threads, measure_gain, heat);
    return TRUE;
}

/* Returns the @given pair, and others in random order, each at most once. */
static GArray *
draw_candidates (const DpTcqShape *given, guint n_tries, guint64 seed)
{
    guint n_states = 1U << given->memory, n_pairs = n_states / 2 * (n_states / 2 - 1);
    g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
    GArray *shapes = g_array_new (FALSE, FALSE, sizeof (DpTcqShape));
    DpTcqShape shape = *given;
    DpStream stream;

    dp_stream_init_public (&stream, seed, "polynomials", 0);
    while (shapes->len < MIN (n_tries, n_pairs)) {
        if (g_hash_table_add (seen, GUINT_TO_POINTER (shape.h0 * n_states + shape.h1)))
            g_array_append_val (shapes, shape);
        shape.h0 = n_states + 2 * dp_stream_below (&stream, n_states / 2) + 1;
        shape.h1 = 2 * (1 + dp_stream_below (&stream, n_states / 2 - 1));
    }
    return shapes;
}

static void
report_first_heat (const GArray *shapes, DpDesignReport *report)
{
    double best = -INFINITY;

    for (guint i = 0; i < shapes->len; i++) {
        double gain_db = g_array_index (shapes, DpTcqShape, i).granular_gain_db;
        if (gain_db > best || i + 1 == shapes->len)
            dp_design_report_add_point (report, "gain_by_try", i + 1, MAX (gain_db, best));
        best = MAX (gain_db, best);
    }
}

static int
by_falling_gain (gconstpointer a, gconstpointer b)
{
    double first = ((const DpTcqShape *) a)->granular_gain_db;
    double second = ((const DpTcqShape *) b)->granular_gain_db;

    return (first < second) - (first > second);
}

gboolean
dp_tcq_ira_search_trellis (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                           GError **error)
{
    DpTcqShape *shape = &((DpTcqIraPlan *) design)->shape;
    g_autoptr (GArray) shapes =
        draw_candidates (shape, options->n_tries ? options->n_tries : DEFAULT_TRIES, options->seed);
    Heat heat = {shapes, options->n_samples, options->seed};
    guint n_tried = shapes->len;

    do {
        if (!run_heat (&heat, options->n_threads, error))
            return FALSE;
        if (shapes->len == n_tried)
            report_first_heat (shapes, report);
        g_array_sort (shapes, by_falling_gain);
        g_array_set_size (shapes, (shapes->len + 2) / 3);
        heat.n_samples = MIN (2 * heat.n_samples, LONGEST_BLOCK);
    } while (shapes->len > 1);

    heat.n_samples = FINAL_BLOCKS * options->n_samples;
    if (!run_heat (&heat, 1, error))
        return FALSE;
    *shape = g_array_index (shapes, DpTcqShape, 0);
    shape->granular_gain_db = round (CLAMP (shape->granular_gain_db, -6, 1.54) * 1e4) / 1e4;
    dp_design_report_set_figure (report, "granular_gain_db", shape->granular_gain_db);
    dp_design_report_set_figure (report, "tried", n_tried);
    return TRUE;
}
