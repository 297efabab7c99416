/* Decodes turbo trellis-coded modulation on a periodic constellation, and takes the syndrome. */
#include "base/parallel.h"
#include "code/nested/parts.h"
#include "dsp/clones.h"

#include <math.h>
#include <string.h>

#define MAX_CODED_LABELS (2 * DP_CONSTITUENT_MAX_INPUTS)
#define MAX_ITERATIONS 100
/* Plain TCM needs a second iteration only to pass state metrics between its windows. */
#define TCM_ITERATIONS 2
/* Below this, the scores of all labels but one would be 0, and an outlier could not be mended. */
#define LEAST_VARIANCE 0.04F
/* Noise in a picture has outliers. They are taken to be so many nats rarer than the rest, and to
 * have so many times the variance. In Gaussian noise that costs nothing that can be measured. */
#define OUTLIER_NATS 8
#define OUTLIER_VARIANCE 8

typedef struct {
    const DpNested *code;
    const float *received;
    const DpDecodeSettings *settings;
    guint8 *bits;
    guint *iterations; /* [segment] */
    gint n_unsettled;
} Decoding;

/* Writes how much less likely each coordinate's nearest repeat is than the nearest integer. */
static inline void
axis_losses (const Decoding *decoding, gsize sample, int period, float *restrict nats)
{
    const float *factors = decoding->settings->noise_factors;
    float variance = decoding->settings->noise_variance * (factors ? factors[sample] : 1);
    float weight = 0.5F / MAX (variance, LEAST_VARIANCE);
    float value = decoding->received[sample], least = dp_nested_step (value, 0, 1);

    dp_nested_distances (value, weight, period, nats);
    for (int i = 0; i < period; i++)
        nats[i] = MIN (nats[i], OUTLIER_NATS + nats[i] / OUTLIER_VARIANCE) - weight * least * least;
}

/* Scores each value of the coded bits. It is inlined where the sizes are constants. */
DP_INLINE void
score_symbol (const Decoding *decoding, gsize place, guint n_axes, int period,
              guint8 *restrict scores)
{
    float nats[2][MAX_CODED_LABELS], sums[MAX_CODED_LABELS];
    guint n_labels = n_axes == 1 ? period : period * period;

    for (guint axis = 0; axis < n_axes; axis++)
        axis_losses (decoding, place * n_axes + axis, period, nats[axis]);
#pragma GCC unroll 16
    for (guint label = 0; label < n_labels; label++) {
        sums[label] = nats[0][dp_nested_coordinate (label, n_axes, 0) % period];
        if (n_axes == 2)
            sums[label] += nats[1][dp_nested_coordinate (label, n_axes, 1)];
    }
#pragma omp simd
    for (guint label = 0; label < n_labels; label++)
        scores[label] = dp_turbo_score (sums[label]);
}

/* A symbol goes to the side whose parity it carries, and reaches the other as a prior. */
DP_CLONED static guint8 *
score_side (const Decoding *decoding, gsize segment, gboolean is_bottom)
{
    const DpNested *code = decoding->code;
    guint8 *scores = g_malloc (code->n_symbols << code->coded_bits);

    memset (scores, DP_SCORE_BEST, code->n_symbols << code->coded_bits);
    for (gsize step = 0; step < code->n_symbols; step++) {
        gsize place = dp_nested_place (code, segment, is_bottom ? code->order[step] : step);
        guint8 *own = scores + (step << code->coded_bits);

        if (code->from_bottom[step] != is_bottom)
            continue;
        if (code->design.symbol_samples == 2)
            score_symbol (decoding, place, 2, 4, own);
        else if (code->coded_period == 8)
            score_symbol (decoding, place, 1, 8, own);
        else
            score_symbol (decoding, place, 1, 4, own);
    }
    return scores;
}

/* Returns the label of the nearest point that has these @coded bits. */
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

static void
decode_segment (gsize segment, gpointer data)
{
    Decoding *decoding = data;
    const DpNested *code = decoding->code;
    guint limit = decoding->settings->max_iterations;
    g_autofree guint8 *top = score_side (decoding, segment, FALSE);
    g_autofree guint8 *bottom = score_side (decoding, segment, TRUE);
    g_autofree guint8 *labels = g_malloc (code->n_symbols);
    g_autofree guint8 *bottom_labels = g_malloc (code->n_symbols);
    const DpTurboSide sides[2] = {{top, labels}, {bottom, bottom_labels}};

    if (!limit)
        limit = code->design.top_share == DP_NESTED_WHOLE_SHARE ? TCM_ITERATIONS : MAX_ITERATIONS;
    if (!dp_turbo_decode (code->turbo, sides, limit, &decoding->iterations[segment]))
        g_atomic_int_inc (&decoding->n_unsettled);
    for (gsize step = 0; step < code->n_symbols; step++)
        if (code->from_bottom[step])
            labels[code->order[step]] = bottom_labels[step];
    read_message (decoding, segment, labels);
}

gboolean
dp_nested_decode (const DpCode *base, const float *received, const DpDecodeSettings *settings,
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
