/* Measures the quantizer and its BCJR. Its code is linear, so the word sent is all zeros. */
#include "design/binary/transfer.h"

#include "base/stream.h"
#include "dsp/kernels.h"

#include <math.h>

#define LEVELS 4096
#define RATE_STEP_PPM 500

/* The deviations of the graph's Gaussian LLRs, from no knowledge to all of it. */
static const float deviations[DP_TRANSFER_POINTS - 1] = {0,    0.45F, 0.7F, 0.95F, 1.2F,
                                                         1.5F, 1.9F,  2.5F, 3.5F,  20};

/* The random numbers are the same at every point, which keeps the curve smooth. */
typedef struct {
    const DpMixtureRules *rules;
    DpBinaryQuantizer *quantizer;
    gsize n, n_erased;
    guint n_threads;
    float *uniform, *gaussian, *prior, *extrinsic;
} TestBlock;

static DpBinaryQuantizer *
make_quantizer (const DpBinaryDesign *code, gsize n)
{
    return dp_binary_quantizer_new (dp_binary_shape (code->memory),
                                    dp_binary_share (n, code->steps_ppm), n);
}

static TestBlock
block_start (const DpMixtureRules *rules, const DpBinaryPlan *plan, const DpDesignOptions *options)
{
    gsize n = options->n_samples;
    float *values = g_new (float, 4 * n);
    TestBlock block = {
        .rules = rules,
        .quantizer = make_quantizer (&plan->code, n),
        .n = n,
        .n_erased = dp_binary_share (n, plan->code.erased_ppm),
        .n_threads = options->n_threads,
        .uniform = values,
        .gaussian = values + n,
        .prior = values + 2 * n,
        .extrinsic = values + 3 * n,
    };
    DpStream stream;

    dp_stream_init_public (&stream, options->seed, "binary probe", 0);
    for (gsize i = 0; i < n; i++)
        block.uniform[i] = dp_stream_uniform (&stream);
    dp_stream_gaussian (&stream, block.gaussian, n);
    return block;
}

static void
block_end (TestBlock *block)
{
    dp_binary_quantizer_free (block->quantizer);
    g_free (block->uniform);
}

/* Returns the law of the soft bits at the positions that are not erased. They are true posteriors,
 * so their magnitudes determine the law. */
static DpMixture
tally (const TestBlock *block, const float *soft)
{
    guint counts[LEVELS + 1] = {0};
    DpMixture mixture = {{0}};

    for (gsize i = 0; i < block->n; i++)
        if (!dp_binary_is_erased (i, block->n_erased, block->n))
            counts[(int) (MIN (fabsf (soft[i]), 1) * LEVELS + 0.5F)]++;
    for (int level = 0; level <= LEVELS; level++)
        dp_mixture_add_channel (block->rules, &mixture, 0.5 - 0.5 * level / LEVELS,
                                counts[level] / (double) (block->n - block->n_erased));
    return mixture;
}

typedef struct {
    double from_graph, to_bcjr; /* information, in bits */
    DpMixture extrinsic;
} Point;

static Point
block_run (const TestBlock *block, double flip_rate, float deviation)
{
    double erased = (double) block->n_erased / (double) block->n;
    float reliability = (float) (1 - 2 * flip_rate);
    DpMixture channel = {{0}};

    for (gsize i = 0; i < block->n; i++)
        block->prior[i] = deviation * (deviation / 2 + block->gaussian[i]);
    dp_kernels ()->soft_from_llr (block->prior, block->prior, block->n);
    DpMixture belief = tally (block, block->prior);
    for (gsize i = 0; i < block->n; i++) {
        if (dp_binary_is_erased (i, block->n_erased, block->n))
            block->prior[i] = 1;
        block->prior[i] *= block->uniform[i] < flip_rate ? -reliability : reliability;
    }
    dp_binary_quantizer_detect (block->quantizer, block->prior, block->extrinsic, block->n_threads);

    dp_mixture_add_channel (block->rules, &channel, flip_rate, 1);
    DpMixture prior = dp_mixture_join (block->rules, DP_AT_CHECK, &channel, &belief);
    return (Point){1 - dp_mixture_entropy (block->rules, &belief),
                   1 - erased * dp_binary_entropy (flip_rate) -
                       (1 - erased) * dp_mixture_entropy (block->rules, &prior),
                   tally (block, block->extrinsic)};
}

void
dp_transfer_measure (DpTransfer *transfer, const DpMixtureRules *rules, const DpBinaryPlan *plan,
                     const DpDesignOptions *options)
{
    TestBlock block = block_start (rules, plan, options);
    double worst = dp_binary_chance (dp_binary_plan_room (plan));

    for (gsize i = 0; i < DP_TRANSFER_POINTS; i++) {
        Point point = i < G_N_ELEMENTS (deviations)
                          ? block_run (&block, worst, deviations[i])
                          : block_run (&block, 0.6 * worst, deviations[i - 1]);
        transfer->information[i] = point.to_bcjr;
        transfer->extrinsic[i] = point.extrinsic;
    }
    block_end (&block);
}

DpMixture
dp_transfer_apply (const DpTransfer *transfer, double information)
{
    const double *at = transfer->information;
    DpMixture result = {{0}};
    guint i = 0;

    while (i + 2 < DP_TRANSFER_POINTS && at[i + 1] < information)
        i++;
    double along = CLAMP ((information - at[i]) / (at[i + 1] - at[i]), 0, 1);
    dp_mixture_add (&result, &transfer->extrinsic[i], 1 - along);
    dp_mixture_add (&result, &transfer->extrinsic[i + 1], along);
    return result;
}

static double
measure_weight (const DpBinaryDesign *code, const DpDesignOptions *options)
{
    gsize n = options->n_samples, n_changed = 0;
    g_autoptr (DpBinaryQuantizer) quantizer = make_quantizer (code, n);
    g_autofree float *costs = g_new (float, n);
    g_autofree guint8 *inputs = g_malloc (n), *nearest = g_malloc (n);
    DpStream stream;

    dp_stream_init_public (&stream, options->seed, "binary weight", 0);
    for (gsize i = 0; i < n; i++)
        costs[i] = dp_stream_word (&stream) & 1 ? -1 : 1;
    dp_binary_quantizer_search (quantizer, costs, inputs);
    dp_binary_quantizer_encode (quantizer, inputs, nearest);
    for (gsize i = 0; i < n; i++)
        n_changed += nearest[i] != (costs[i] < 0);
    return (double) n_changed / (double) n;
}

gboolean
dp_binary_measure (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                   G_GNUC_UNUSED GError **error)
{
    const DpBinaryPlan *plan = (const DpBinaryPlan *) design;
    g_autofree DpMixtureRules *rules = dp_mixture_rules_new ();
    TestBlock block = block_start (rules, plan, options);
    DpMixture channel = {{0}};
    double area = 0, last_x = 0, last_y = 0;

    dp_mixture_add_channel (rules, &channel, plan->code.flip_rate, 1);
    for (gsize i = 0; i < G_N_ELEMENTS (deviations); i++) {
        Point point = block_run (&block, plan->code.flip_rate, deviations[i]);
        DpMixture evidence = dp_mixture_join (rules, DP_AT_CHECK, &channel, &point.extrinsic);
        double x = point.from_graph, y = 1 - dp_mixture_entropy (rules, &evidence);

        if (i == 0)
            dp_design_report_set_figure (report, "intercept", y);
        dp_design_report_add_point (report, "bcjr", x, y);
        area += (x - last_x) * (y + last_y) / 2;
        last_x = x;
        last_y = y;
    }
    block_end (&block);
    dp_design_report_set_figure (report, "area", area);
    dp_design_report_set_figure (report, "weight", measure_weight (&plan->code, options));
    return TRUE;
}

gboolean
dp_binary_choose_rate (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                       GError **error)
{
    DpBinaryPlan *plan = (DpBinaryPlan *) design;
    DpBinaryDesign *code = &plan->code;
    double ideal = 1 - dp_binary_entropy (code->weight);
    guint too_low = (guint) (MAX (ideal, 0.01) * 1e6) / RATE_STEP_PPM;
    guint enough = (guint) (MIN (1.5 * ideal + 0.01, 0.9) * 1e6) / RATE_STEP_PPM;

    while (enough - too_low > 1) {
        guint middle = (too_low + enough) / 2;
        code->steps_ppm = middle * RATE_STEP_PPM;
        *(measure_weight (code, options) <= code->weight ? &enough : &too_low) = middle;
    }
    code->steps_ppm = enough * RATE_STEP_PPM;

    double weight = measure_weight (code, options);
    if (weight > code->weight) {
        g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM,
                     "this quantizer gets no lower than a weight of %.3f; use time sharing",
                     weight);
        return FALSE;
    }
    dp_design_report_set_figure (report, "weight", weight);
    dp_design_report_set_figure (report, "quantizer_rate", code->steps_ppm / 1e6);
    dp_design_report_set_figure (report, "ideal_quantizer_rate", ideal);
    return TRUE;
}
