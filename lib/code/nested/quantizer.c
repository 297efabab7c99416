/* Turbo-like TCQ: one Viterbi search on the trellis of C1 and the top encoder. */
#include "code/nested/parts.h"

#include <math.h>

typedef struct {
    const DpNested *code;
    gsize index;
    const float *target, *weights; /* of the whole block */
    guint8 *labels;                /* [symbol]: a labelling that carries the message */
} Segment;

static void
symbol_costs (const Segment *segment, gsize symbol, float *restrict costs)
{
    const DpNested *code = segment->code;
    const DpNestedGuess guess = code->design.guess;
    gsize first = dp_nested_place (code, segment->index, symbol) * code->design.symbol_samples;
    gsize n_labels = code->joint_trellis->n_labels;
    guint offset = segment->labels[symbol];
    float distances[2][DP_NESTED_MAX_PERIOD];

    distances[1][0] = 0;
    for (guint axis = 0; axis < code->design.symbol_samples; axis++)
        dp_nested_distances (segment->target[first + axis],
                             segment->weights ? segment->weights[first + axis] : 1,
                             (int) code->parent.info.period, distances[axis]);
    for (gsize i = 0; i < n_labels; i++) {
        const guint8 *at = code->coordinates[code->joint_labels[i] ^ offset];

        costs[i] = distances[0][at[0]] + distances[1][at[1]];
    }
    if (!code->from_bottom[symbol] || guess == DP_NESTED_GUESS_TOP || guess == DP_NESTED_NO_GUESS)
        return;
    for (gsize i = 0; i < n_labels; i++) {
        const guint8 *at = code->coordinates[code->joint_labels[i] ^ offset ^ 1];
        float other = distances[0][at[0]] + distances[1][at[1]];

        costs[i] = guess == DP_NESTED_GUESS_MEAN ? (costs[i] + other) / 2 : MIN (costs[i], other);
    }
}

static void
search_costs (gsize first, gsize count, float *costs, gconstpointer data)
{
    const Segment *segment = data;

    for (gsize i = 0; i < count; i++)
        symbol_costs (segment, first + i, costs + i * segment->code->joint_trellis->n_labels);
}

/* The checks are linear, so the labellings that carry @bits are this one plus the joint code. */
static void
find_coset (const Segment *segment, const guint8 *bits)
{
    const DpNested *code = segment->code;
    const DpNestedDesign *design = &code->design;
    guint8 states[DP_NESTED_MAX_SYMBOL_BITS] = {0}, parity_state = 0;

    for (gsize symbol = 0; symbol < code->n_symbols; symbol++) {
        gsize bit = dp_nested_place (code, segment->index, symbol) * design->symbol_bits;
        guint label = 0;

        for (guint i = 0; i < design->symbol_bits; i++, bit++)
            label = dp_check_solve (&design->message_checks[i], &states[i], label,
                                    bit < code->parent.info.k ? bits[bit] : 0);
        segment->labels[symbol] = dp_check_solve (&design->parity_check, &parity_state, label, 0);
    }
}

static void
put_bottom_parities (const DpNested *code, guint8 *labels)
{
    guint8 state = 0;

    for (gsize step = 0; step < code->n_symbols; step++) {
        guint32 symbol = code->order[step];
        guint label = dp_check_solve (&code->design.parity_check, &state, labels[symbol] & ~1U, 0);

        if (code->from_bottom[step])
            labels[symbol] = label;
    }
}

static void
write_points (const Segment *segment, float *point)
{
    const DpNested *code = segment->code;

    for (gsize symbol = 0; symbol < code->n_symbols; symbol++) {
        const guint8 *at = code->coordinates[segment->labels[symbol]];
        gsize i = dp_nested_place (code, segment->index, symbol) * code->design.symbol_samples;

        for (guint axis = 0; axis < code->design.symbol_samples; axis++, i++) {
            float value = segment->target[i];

            point[i] = rintf (value + dp_nested_step (value, at[axis], code->parent.info.period));
        }
    }
}

void
dp_nested_quantize (const DpCode *base, const guint8 *bits, const float *target,
                    const float *weights, float *point)
{
    const DpNested *code = (const DpNested *) base;
    const DpTrellisRun run = {.n_steps = code->n_symbols};
    g_autofree guint8 *labels = g_malloc (code->n_symbols);
    g_autofree guint16 *path = g_new (guint16, code->n_symbols);

    for (gsize index = 0; index < code->n_segments; index++) {
        const Segment segment = {code, index, target, weights, labels};

        find_coset (&segment, bits);
        if (code->design.guess == DP_NESTED_NO_GUESS)
            put_bottom_parities (code, labels);
        dp_trellis_viterbi (code->joint_trellis, &run, search_costs, &segment, NULL, path);
        for (gsize symbol = 0; symbol < code->n_symbols; symbol++)
            labels[symbol] ^= code->joint_labels[path[symbol]];
        if (code->design.guess != DP_NESTED_NO_GUESS)
            put_bottom_parities (code, labels);
        write_points (&segment, point);
    }
}
