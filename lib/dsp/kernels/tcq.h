/* BCJR on the joint trellis of TCQ and an accumulator, in the probability domain.
 *
 * The shift register is kept as a ring: at step t the new bit overwrites the oldest, at place
 * p = t % memory. A position x is the ring read as a number. States then never move, and a step is
 *
 *     mix:        m[b][x] = a[b][x] + odds a[1 - b][x]
 *     butterfly:  a[b][x] = g[b][l] m[b][x] + g[b][l ^ 2] m[b][x ^ (1 << p)],   l = labels[p][x]
 *
 * where b is the accumulator's bit, and g the likelihood of a subset of codebook b. Both matrices
 * are symmetric, so the backward step is the same two in the other order.
 *
 * Values are laid out as [row][b][vector]. By segments, a row is one position, and its one vector
 * holds WIDTH stretches. By states, a row is DP_LANES positions, whatever the width, which fixes
 * the order of the sums. Both passes work in place; the history of alpha that the backward pass
 * needs is kept at half precision, as memory is the bottleneck of large trellises. */
#pragma once

#include "dsp/kernels/vec.h"

/* Likelihoods stay within e^-12 of the best, so an outlier cannot rule a path out, and values
 * cannot leave a float's range between two rescalings. */
#define LEAST_LOG_LIKELIHOOD (-12.0F)
#define STEPS_PER_RESCALE 4
#define RESCALED_PEAK 0x1p40F
#define ROW_BITS 4

typedef enum {
    FORWARD,
    FORWARD_WITH_HISTORY,
    BACKWARD,
    BACKWARD_WITH_OUTPUT,
} Pass;

typedef struct {
    Vec g[4][4]; /* for each label l: g[0][l], g[1][l], g[0][l ^ 2], g[1][l ^ 2] */
    Vec odds;
    Vec kept[GROUPS], flipped[GROUPS]; /* the evidence for an input of 0, and of 1 */
} Step;

/* Writes the likelihoods as [b][subset], scaled to offset the mix, and then the prior odds. */
INLINE void
measure (Vec received, Vec precision, Vec prior, float shift, Vec metrics[9])
{
    Vec nearest = vec_set (4);

    UNROLLED
    for (int i = 0; i < 8; i++) {
        Vec error = received - ((float) (i & 3) + (i < 4 ? 0 : shift));
        error = vec_fma (vec_round (error * 0.25F), vec_set (-4), error);
        metrics[i] = error * error;
        nearest = vec_min (metrics[i], nearest);
    }
    prior = vec_clamp (prior, DP_SOFT_LIMIT);
    UNROLLED
    for (int i = 0; i < 8; i++) {
        Vec exponent = vec_max ((nearest - metrics[i]) * precision, vec_set (LEAST_LOG_LIKELIHOOD));
        metrics[i] = vec_exp (exponent) * (0.5F + 0.5F * prior);
    }
    metrics[8] = (1 - prior) / (1 + prior);
}

/* The loops count in bytes, which saves the compiler a shift for each address. */
INLINE Vec *
offset (const Vec *base, gsize bytes)
{
    return (Vec *) ((const char *) base + bytes);
}

INLINE void
mix (Vec odds, Vec *zero, Vec *one)
{
    Vec mixed = vec_fma (odds, *one, *zero);

    *one = vec_fma (odds, *zero, *one);
    *zero = mixed;
}

/* Keeps the upper halves of both floats. */
INLINE void
remember (Vec *history, Vec zero, Vec one)
{
    *history = (Vec) (((VecBits) zero & 0xffff0000) | (VecBits) one >> 16);
}

INLINE void
weigh (const Vec *history, Vec zero, Vec one, Vec *kept, Vec *flipped)
{
    VecBits both = (VecBits) vec_held (*history);
    Vec alpha0 = (Vec) (both & 0xffff0000), alpha1 = (Vec) (both << 16);

    *kept += vec_fma (alpha0, zero, alpha1 * one);
    *flipped += vec_fma (alpha0, one, alpha1 * zero);
}

/* A step whose butterflies join rows that lie @span apart. */
INLINE void
step_across_rows (Step *step, Pass pass, gboolean by_states, gsize n_rows, gsize span,
                  const guint8 *labels, Vec *values, Vec *history)
{
    const int size = by_states ? GROUPS : 1;
    const gsize bytes = 2 * size * sizeof (Vec), apart = span * bytes;
    Vec odds = step->odds, kept[GROUPS] = {0}, flipped[GROUPS] = {0};

    for (gsize at = 0; at < n_rows * bytes; at = (at + apart + bytes) & ~apart) {
        Vec *a = offset (values, at), *b = offset (values, at + apart);
        Vec *past_a = offset (history, at / 2), *past_b = offset (past_a, apart / 2);
        const guint8 *row_labels = labels + at / bytes * (by_states ? DP_LANES : 1);

        UNROLLED
        for (int v = 0; v < size; v++) {
            const Vec *g = step->g[row_labels[v * WIDTH]];
            Vec a0 = vec_held (a[v]), a1 = vec_held (a[v + size]);
            Vec b0 = vec_held (b[v]), b1 = vec_held (b[v + size]);
            Vec g0 = vec_held (g[0]), h0 = vec_held (g[2]);
            Vec g1 = vec_held (g[1]), h1 = vec_held (g[3]);

            if (pass == FORWARD_WITH_HISTORY) {
                remember (past_a + v, a0, a1);
                remember (past_b + v, b0, b1);
            }
            if (pass <= FORWARD_WITH_HISTORY) {
                mix (odds, &a0, &a1);
                mix (odds, &b0, &b1);
            }
            Vec c0 = vec_fma (g0, a0, h0 * b0), d0 = vec_fma (g0, b0, h0 * a0);
            Vec c1 = vec_fma (g1, a1, h1 * b1), d1 = vec_fma (g1, b1, h1 * a1);
            if (pass == BACKWARD_WITH_OUTPUT) {
                weigh (past_a + v, c0, c1, &kept[v], &flipped[v]);
                weigh (past_b + v, d0, d1, &kept[v], &flipped[v]);
            }
            if (pass >= BACKWARD) {
                mix (odds, &c0, &c1);
                mix (odds, &d0, &d1);
            }
            a[v] = c0;
            a[v + size] = c1;
            b[v] = d0;
            b[v + size] = d1;
        }
    }
    UNROLLED
    for (int v = 0; pass == BACKWARD_WITH_OUTPUT && v < size; v++) {
        step->kept[v] = kept[v];
        step->flipped[v] = flipped[v];
    }
}

INLINE Vec
partner (const Vec row[GROUPS], int v, int bit)
{
    return bit < WIDTH ? vec_exchange (row[v], bit) : row[v ^ (bit / WIDTH)];
}

/* A step whose butterflies join positions of one row, which differ in @bit. */
INLINE void
step_within_rows (Step *step, Pass pass, gsize n_rows, int bit, const guint8 *labels, Vec *values,
                  Vec *history)
{
    Vec odds = step->odds, kept[GROUPS] = {0}, flipped[GROUPS] = {0};

    for (gsize row = 0; row < n_rows; row++) {
        Vec zeros[GROUPS], ones[GROUPS];

        UNROLLED
        for (int v = 0; v < GROUPS; v++) {
            zeros[v] = vec_held (values[v]);
            ones[v] = vec_held (values[GROUPS + v]);
            if (pass == FORWARD_WITH_HISTORY)
                remember (history + v, zeros[v], ones[v]);
            if (pass <= FORWARD_WITH_HISTORY)
                mix (odds, &zeros[v], &ones[v]);
        }
        UNROLLED
        for (int v = 0; v < GROUPS; v++) {
            const Vec *g = step->g[labels[v * WIDTH]];
            Vec zero = vec_fma (g[0], zeros[v], g[2] * partner (zeros, v, bit));
            Vec one = vec_fma (g[1], ones[v], g[3] * partner (ones, v, bit));

            if (pass == BACKWARD_WITH_OUTPUT)
                weigh (history + v, zero, one, &kept[v], &flipped[v]);
            if (pass >= BACKWARD)
                mix (odds, &zero, &one);
            values[v] = zero;
            values[GROUPS + v] = one;
        }
        labels += DP_LANES;
        values += 2 * GROUPS;
        history += GROUPS;
    }
    UNROLLED
    for (int v = 0; pass == BACKWARD_WITH_OUTPUT && v < GROUPS; v++) {
        step->kept[v] = kept[v];
        step->flipped[v] = flipped[v];
    }
}

INLINE Vec
peak (const Vec *values, gsize n, gboolean by_states)
{
    Vec most[4] = {values[0], values[0], values[1], values[1]};

    for (gsize i = n % 4; i < n; i += 4) {
        UNROLLED
        for (int j = 0; j < 4; j++)
            most[j] = vec_max (values[i + j], most[j]);
    }
    Vec result = vec_max (vec_max (most[0], most[1]), vec_max (most[2], most[3]));
    UNROLLED
    for (int bit = 1; by_states && bit < WIDTH; bit *= 2)
        result = vec_max (vec_exchange (result, bit), result);
    return result;
}

/* Adds up a row as a balanced tree, whose shape does not depend on the width. */
INLINE float
row_sum (Vec row[GROUPS])
{
    UNROLLED
    for (int half = GROUPS / 2; half > 0; half /= 2) {
        UNROLLED
        for (int v = 0; v < half; v++)
            row[v] += row[v + half];
    }
    UNROLLED
    for (int bit = WIDTH / 2; bit > 0; bit /= 2)
        row[0] += vec_exchange (row[0], bit);
    return row[0][0];
}

typedef struct {
    const DpTcqBatch *batch;
    gsize n_vectors;                 /* of one step's alpha or beta */
    const float *metrics;            /* nine for each step: floats by states, vectors by segments */
    VecInt lane_labels[DP_LANES][4]; /* by states: for each place, and label of lane 0 */
} Sweep;

INLINE void
advance (const Sweep *sweep, Step *step, Pass pass, gboolean by_states, gsize t, guint place,
         Vec *values, Vec *history)
{
    guint memory = sweep->batch->memory;
    const guint8 *labels = sweep->batch->labels + ((gsize) place << memory);
    const float *metrics = sweep->metrics + 9 * t * (by_states ? 1 : WIDTH);
    gsize n_rows = (gsize) 1 << (by_states ? memory - ROW_BITS : memory);

    Vec scale = vec_set (1);
    if (t % STEPS_PER_RESCALE == 0)
        scale = RESCALED_PEAK / peak (values, sweep->n_vectors, by_states);
    UNROLLED
    for (int i = 0; i < 8; i++) {
        Vec g = by_states ? vec_lookup (metrics + (i & 4), sweep->lane_labels[place][i & 3])
                          : vec_load (metrics + i * WIDTH);
        step->g[i & 3][i / 4] = step->g[(i & 3) ^ 2][2 + i / 4] = g * scale;
    }
    step->odds = by_states ? vec_set (metrics[8]) : vec_load (metrics + 8 * WIDTH);

    if (!by_states || place >= ROW_BITS)
        step_across_rows (step, pass, by_states, n_rows,
                          (gsize) 1 << (by_states ? place - ROW_BITS : place), labels, values,
                          history);
    else if (place == 0)
        step_within_rows (step, pass, n_rows, 1, labels, values, history);
    else if (place == 1)
        step_within_rows (step, pass, n_rows, 2, labels, values, history);
    else if (place == 2)
        step_within_rows (step, pass, n_rows, 4, labels, values, history);
    else
        step_within_rows (step, pass, n_rows, 8, labels, values, history);
}

INLINE void
run_sweep (const Sweep *sweep, gboolean by_states, float *extrinsic)
{
    const DpTcqBatch *batch = sweep->batch;
    gsize n = sweep->n_vectors, warmup = batch->warmup, end = warmup + batch->length;
    Vec *values = (Vec *) batch->scratch, *history = values + n;
    guint place = 0, last_place = batch->memory - 1;
    Step step;

    vec_fill (values, n, RESCALED_PEAK);
    for (gsize t = 0; t < end; t++) {
        if (t < warmup)
            advance (sweep, &step, FORWARD, by_states, t, place, values, history);
        else
            advance (sweep, &step, FORWARD_WITH_HISTORY, by_states, t, place, values,
                     history + (t - warmup) * n / 2);
        place = place == last_place ? 0 : place + 1;
    }

    vec_fill (values, n, RESCALED_PEAK);
    place = (end + warmup) % batch->memory;
    for (gsize t = end + warmup; t-- > warmup;) {
        place = place ? place - 1 : last_place;
        if (t >= end) {
            advance (sweep, &step, BACKWARD, by_states, t, place, values, history);
            continue;
        }
        advance (sweep, &step, BACKWARD_WITH_OUTPUT, by_states, t, place, values,
                 history + (t - warmup) * n / 2);
        if (by_states) {
            float kept = row_sum (step.kept), flipped = row_sum (step.flipped);
            extrinsic[t - warmup] = (kept - flipped) / (kept + flipped + G_MINFLOAT);
        } else {
            Vec kept = step.kept[0], flipped = step.flipped[0];
            vec_store (extrinsic + (t - warmup) * DP_LANES,
                       (kept - flipped) / (kept + flipped + G_MINFLOAT));
        }
    }
}

static void
tcq_by_segments (const DpTcqBatch *batch)
{
    Sweep sweep = {.batch = batch, .n_vectors = (gsize) 2 << batch->memory};
    Vec *metrics = (Vec *) batch->scratch + (batch->length / 2 + 1) * sweep.n_vectors;

    sweep.metrics = (const float *) metrics;
    for (int lane = 0; lane < DP_LANES; lane += WIDTH) {
        for (gsize t = 0, i = lane; t < batch->length + 2 * batch->warmup; t++, i += DP_LANES)
            measure (vec_load (batch->received + i), vec_load (batch->precision + i),
                     vec_load (batch->prior + i), batch->shift, metrics + 9 * t);
        run_sweep (&sweep, FALSE, batch->extrinsic + lane);
    }
}

static void
tcq_by_states (const DpTcqBatch *batch)
{
    Sweep sweep = {.batch = batch, .n_vectors = ((gsize) 2 << batch->memory) / WIDTH};
    float *metrics = batch->scratch + (batch->length / 2 + 1) * sweep.n_vectors * WIDTH;

    sweep.metrics = metrics;
    for (guint place = 0; place < batch->memory; place++)
        for (int i = 0; i < 4 * WIDTH; i++)
            sweep.lane_labels[place][i % 4][i / 4] =
                batch->labels[(place << batch->memory) + i / 4] ^ i % 4;
    for (gsize t = 0; t < batch->length + 2 * batch->warmup; t += WIDTH) {
        Vec measured[9];
        measure (vec_load (batch->received + t), vec_load (batch->precision + t),
                 vec_load (batch->prior + t), batch->shift, measured);
        for (int lane = 0; lane < WIDTH; lane++) {
            UNROLLED
            for (int i = 0; i < 9; i++)
                metrics[9 * (t + lane) + i] = measured[i][lane];
        }
    }
    run_sweep (&sweep, TRUE, batch->extrinsic);
}
