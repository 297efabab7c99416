/* Decodes turbo trellis-coded modulation on a constellation that repeats, and takes the syndrome.
 */
#include "base/parallel.h"
#include "code/nested-parts.h"
#include "code/turbo.h"
#include "dsp/kernels.h"

#include <math.h>

#define MAX_ITERATIONS 100
/* No label is ruled out further than this, since real noise has outliers. */
#define LEAST_LOG_LIKELIHOOD (-20.0F)
/* BCJR needs about this many parity bits to find its state. */
#define WARMUP_PARITIES 20
#define MAX_WARMUP_STEPS 400

typedef struct {
    const DpNested *code;
    const float *received;
    const DpDecodeSettings *settings;
    guint8 *bits;
    guint *iterations; /* [segment] */
    gint n_unsettled;
} Decoding;

/* For each value of the coded bits, at the nearest of its points. */
static void
log_likelihoods (const Decoding *decoding, gsize place, float *restrict values)
{
    const DpNested *code = decoding->code;
    const float *factors = decoding->settings->noise_factors;
    gsize n_coded = code->turbo_trellis->n_labels, i = place * code->design.symbol_samples;
    guint mask = code->coded_period - 1;
    float exponents[2][DP_NESTED_MAX_PERIOD], most = -INFINITY;

    exponents[1][0] = 0;
    for (guint axis = 0; axis < code->design.symbol_samples; axis++, i++) {
        float variance = decoding->settings->noise_variance * (factors ? factors[i] : 1);

        dp_nested_distances (decoding->received[i], -0.5F / variance, code->coded_period,
                             exponents[axis]);
    }
    for (gsize coded = 0; coded < n_coded; coded++) {
        const guint8 *at = code->coordinates[coded];

        values[coded] = exponents[0][at[0] & mask] + exponents[1][at[1] & mask];
        most = MAX (values[coded], most);
    }
#pragma omp simd
    for (gsize coded = 0; coded < n_coded; coded++)
        values[coded] = MAX (values[coded] - most, LEAST_LOG_LIKELIHOOD);
}

/* A symbol goes to the side whose parity it carries, and reaches the other as a prior. */
static float *
side_likelihoods (const Decoding *decoding, gsize segment, gboolean is_bottom)
{
    const DpNested *code = decoding->code;
    gsize n_coded = code->turbo_trellis->n_labels;
    float *values = g_new0 (float, (code->n_symbols * n_coded));

    for (gsize step = 0; step < code->n_symbols; step++) {
        gsize place = dp_nested_place (code, segment, is_bottom ? code->order[step] : step);

        if (code->from_bottom[step] == is_bottom)
            log_likelihoods (decoding, place, values + step * n_coded);
    }
    dp_kernels ()->exp (values, values, code->n_symbols * n_coded);
    return values;
}

/* The label of the nearest point that has these @coded bits. */
static guint
complete_label (const Decoding *decoding, gsize place, guint coded)
{
    const DpNested *code = decoding->code;
    guint period = (guint) code->parent.info.period, point = 0;

    for (guint axis = code->design.symbol_samples; axis-- > 0;) {
        float value = decoding->received[place * code->design.symbol_samples + axis];
        float step = dp_nested_step (value, code->coordinates[coded][axis], code->coded_period);

        point = point * period + (lrintf (value + step) & (period - 1));
    }
    return code->labels[point];
}

static void
read_message (const Decoding *decoding, gsize segment, const guint8 *coded)
{
    const DpNested *code = decoding->code;
    const DpNestedDesign *design = &code->design;
    guint8 states[DP_NESTED_MAX_SYMBOL_BITS] = {0};

    for (gsize symbol = 0; symbol < code->n_symbols; symbol++) {
        gsize place = dp_nested_place (code, segment, symbol), bit = place * design->symbol_bits;
        guint label = complete_label (decoding, place, coded[symbol]);

        for (guint i = 0; i < design->symbol_bits && bit < code->parent.info.k; i++, bit++)
            decoding->bits[bit] = dp_check_step (&design->message_checks[i], &states[i], label);
    }
}

static gsize
warmup_for (guint share)
{
    return MIN (WARMUP_PARITIES * DP_NESTED_WHOLE_SHARE / MAX (share, 1), MAX_WARMUP_STEPS);
}

static void
decode_segment (gsize segment, gpointer data)
{
    Decoding *decoding = data;
    const DpNested *code = decoding->code;
    const DpDecodeSettings *settings = decoding->settings;
    guint top_share = code->design.top_share;
    g_autofree float *top = side_likelihoods (decoding, segment, FALSE);
    g_autofree float *bottom = side_likelihoods (decoding, segment, TRUE);
    g_autofree guint8 *labels = g_malloc (code->n_symbols);
    g_autofree guint8 *bottom_labels = g_malloc (code->n_symbols);
    const DpTurboSide sides[2] = {
        {top, warmup_for (top_share), labels},
        {bottom, warmup_for (DP_NESTED_WHOLE_SHARE - top_share), bottom_labels},
    };
    DpTurbo turbo = {
        .trellis = code->turbo_trellis,
        .n_steps = code->n_symbols,
        .order = code->order,
        .max_iterations = settings->max_iterations ? settings->max_iterations : MAX_ITERATIONS,
        .n_threads = code->n_segments > 1 ? 1 : settings->n_threads,
    };

    if (top_share == DP_NESTED_WHOLE_SHARE)
        turbo.max_iterations = 1; /* plain TCM has nothing to exchange */
    if (!dp_turbo_decode (&turbo, sides, &decoding->iterations[segment]))
        g_atomic_int_inc (&decoding->n_unsettled);
    for (gsize step = 0; step < code->n_symbols; step++)
        if (code->from_bottom[step])
            labels[code->order[step]] = bottom_labels[step];
    read_message (decoding, segment, labels);
}

gboolean
dp_nested_infer (const DpCode *base, const float *received, const DpDecodeSettings *settings,
                 guint8 *bits, guint *iterations)
{
    const DpNested *code = (const DpNested *) base;
    g_autofree guint *segment_iterations = g_new (guint, code->n_segments);
    Decoding decoding = {code, received, settings, bits, segment_iterations, 0};

    dp_parallel_for (code->n_segments, settings->n_threads, decode_segment, &decoding);
    *iterations = 0;
    for (gsize i = 0; i < code->n_segments; i++)
        *iterations = MAX (*iterations, segment_iterations[i]);
    return decoding.n_unsettled == 0;
}
