/* Shuffled belief propagation on a whole short TCQ+IRA block. Lanes are separate attempts at it.
 *
 * BCJR and the graph do not take turns. A sweep along the trellis updates each check's variables as
 * it passes, from its own state metrics and those that the opposite sweep left there. */
#pragma once

#include "dsp/kernels/nodes.h"

#define N_STATES DP_SHUFFLED_STATES

/* State metrics, by the accumulator's bit and the quantizer's state. */
typedef struct {
    Vec of[2][N_STATES];
} Metrics;

typedef struct {
    const DpShuffledBatch *batch;
    Vec *sums, *messages; /* these step by GROUPS */
    Metrics *history;
} Attempts;

/* Takes the quantizer's metrics over one sample, with the @likelihoods of one codebook. Both
 * branches of a state have labels that differ by 2. */
INLINE void
cross_sample (const DpShuffledBatch *batch, gboolean forward, const float *likelihoods,
              const Vec from[N_STATES], Vec to[N_STATES])
{
    UNROLLED
    for (int low = 0; low < N_STATES / 2; low++) {
        int high = low + N_STATES / 2, even = 2 * low, odd = even + 1;
        Vec straight = vec_set (likelihoods[batch->labels[even]]);
        Vec crossed = vec_set (likelihoods[batch->labels[odd]]);
        Vec a = from[forward ? low : even], b = from[forward ? high : odd];

        to[forward ? even : low] = a * straight + b * crossed;
        to[forward ? odd : high] = a * crossed + b * straight;
    }
}

INLINE Vec
sum_states (const Vec v[N_STATES])
{
    return ((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]));
}

INLINE Vec
overlap (const Metrics *a, const Metrics *b)
{
    Vec products[N_STATES];

    UNROLLED
    for (int s = 0; s < N_STATES; s++)
        products[s] = a->of[0][s] * b->of[0][s] + a->of[1][s] * b->of[1][s];
    return sum_states (products) + G_MINFLOAT;
}

/* Sends a check's variables the evidence for a sum of @zero and of @one. Returns the soft bit that
 * they had sent to it. */
INLINE Vec
exchange (const Attempts *attempts, gsize check, Vec zero, Vec one)
{
    const DpShuffledBatch *batch = attempts->batch;
    const guint32 first = batch->first_edge[check], degree = batch->first_edge[check + 1] - first;
    const guint32 *variables = batch->variable + first;
    Vec *sums = attempts->sums, *messages = attempts->messages + (gsize) first * GROUPS;
    Vec factors[DP_SHUFFLED_MAX_DEGREE], prior = vec_set (1), soft = (zero - one) / (zero + one);

    for (gsize i = 0; i < degree; i++) {
        factors[i] = soft_of_llr (sums[variables[i] * GROUPS] - messages[i * GROUPS], prior);
        prior *= factors[i];
    }
    for (gsize i = 0; i < degree; i++) {
        Vec llr =
            degree == 1 ? llr_of_soft (soft, soft) : llr_of_quotient (soft * prior, factors[i]);
        Vec change = (llr - messages[i * GROUPS]) * batch->step;

        messages[i * GROUPS] += change;
        sums[variables[i] * GROUPS] += change;
    }
    return prior;
}

/* Takes @metrics over a check, and leaves the old ones in its history. @kept and @flipped are what
 * they become if the check's sum is 0 and if it is 1. */
INLINE void
cross_check (const Attempts *attempts, gsize check, const Metrics *kept, const Metrics *flipped,
             Metrics *metrics)
{
    Metrics *history = &attempts->history[check];
    Vec prior = exchange (attempts, check, overlap (kept, history), overlap (flipped, history));
    Vec scale = 0.5F / (sum_states (metrics->of[0]) + sum_states (metrics->of[1]));
    Vec zero = (1 + prior) * scale, one = (1 - prior) * scale;

    UNROLLED
    for (int i = 0; i < 2 * N_STATES; i++) {
        int bit = i / N_STATES, s = i % N_STATES;

        history->of[bit][s] = metrics->of[bit][s];
        metrics->of[bit][s] = kept->of[bit][s] * zero + flipped->of[bit][s] * one;
    }
}

INLINE void
cross_accumulator (const Attempts *attempts, gsize check, Metrics *metrics)
{
    Metrics kept, flipped;

    UNROLLED
    for (int s = 0; s < N_STATES; s++) {
        kept.of[0][s] = flipped.of[1][s] = metrics->of[0][s];
        kept.of[1][s] = flipped.of[0][s] = metrics->of[1][s];
    }
    cross_check (attempts, check, &kept, &flipped, metrics);
}

INLINE void
step_two_codebooks (const Attempts *attempts, gboolean forward, gsize t, Metrics *metrics)
{
    const float *likelihoods = attempts->batch->likelihoods + 8 * t;
    Metrics crossed;

    if (forward)
        cross_accumulator (attempts, t, metrics);
    cross_sample (attempts->batch, forward, likelihoods, metrics->of[0], crossed.of[0]);
    cross_sample (attempts->batch, forward, likelihoods + 4, metrics->of[1], crossed.of[1]);
    *metrics = crossed;
    if (!forward)
        cross_accumulator (attempts, t, metrics);
}

/* The codebook is the accumulator's bit before the second check, plus twice its bit after. */
INLINE void
step_four_codebooks (const Attempts *attempts, gboolean forward, gsize t, Metrics *metrics)
{
    const DpShuffledBatch *batch = attempts->batch;
    const float *likelihoods = batch->likelihoods + 16 * t;
    Metrics kept, flipped;

    if (forward)
        cross_accumulator (attempts, 2 * t, metrics);
    UNROLLED
    for (gsize bit = 0; bit < 2; bit++) {
        cross_sample (batch, forward, likelihoods + 12 * bit, metrics->of[bit], kept.of[bit]);
        cross_sample (batch, forward, likelihoods + 4 * (forward ? 2 - bit : 1 + bit),
                      metrics->of[bit], flipped.of[1 - bit]);
    }
    cross_check (attempts, 2 * t + 1, &kept, &flipped, metrics);
    if (!forward)
        cross_accumulator (attempts, 2 * t, metrics);
}

INLINE void
sweep_block (const Attempts *attempts, gboolean forward, gboolean has_four)
{
    gsize n = attempts->batch->n_samples;
    Metrics metrics;

    UNROLLED
    for (int i = 0; i < 2 * N_STATES; i++)
        metrics.of[i / N_STATES][i % N_STATES] = vec_set (!forward || i == 0 ? 1 : 0);
    for (gsize i = 0; i < n; i++) {
        if (has_four)
            step_four_codebooks (attempts, forward, forward ? i : n - 1 - i, &metrics);
        else
            step_two_codebooks (attempts, forward, forward ? i : n - 1 - i, &metrics);
    }
}

static void
shuffled_iterate (const DpShuffledBatch *batch)
{
    gsize n_checks = batch->n_samples * batch->checks_per_sample;

    for (gsize group = 0; group < GROUPS; group++) {
        Attempts attempts = {batch, (Vec *) batch->sums + group, (Vec *) batch->messages + group,
                             (Metrics *) batch->history + group * n_checks};

        if (batch->checks_per_sample == 2) {
            sweep_block (&attempts, TRUE, TRUE);
            sweep_block (&attempts, FALSE, TRUE);
        } else {
            sweep_block (&attempts, TRUE, FALSE);
            sweep_block (&attempts, FALSE, FALSE);
        }
    }
}

/* Accumulates the decisions at one check. */
INLINE VecInt
accumulate_check (const DpShuffledBatch *batch, const Vec *sums, gsize check, VecInt bit)
{
    for (guint32 edge = batch->first_edge[check]; edge < batch->first_edge[check + 1]; edge++)
        bit ^= sums[(gsize) batch->variable[edge] * GROUPS] < 0;
    return bit;
}

INLINE Vec
pick_likelihood (const float *likelihoods, VecInt bit)
{
    return vec_select (bit, vec_set (likelihoods[4]), vec_set (likelihoods[0]));
}

INLINE Vec
score_decisions (const DpShuffledBatch *batch, const Vec *sums)
{
    const gsize per_sample = batch->checks_per_sample;
    Vec metrics[N_STATES] = {vec_set (1)}, score = {0};
    VecInt bit = {0};

    for (gsize t = 0; t < batch->n_samples; t++) {
        const float *likelihoods = batch->likelihoods + 8 * per_sample * t;
        VecInt low = bit = accumulate_check (batch, sums, per_sample * t, bit);
        Vec total = sum_states (metrics), scale = 1 / total, picked[4], next[N_STATES];

        if (per_sample == 2)
            bit = accumulate_check (batch, sums, 2 * t + 1, bit);
        UNROLLED
        for (int label = 0; label < 4; label++) {
            Vec g = pick_likelihood (likelihoods + label, low);
            if (per_sample == 2)
                g = vec_select (bit, pick_likelihood (likelihoods + 8 + label, low), g);
            picked[label] = g * scale;
        }
        UNROLLED
        for (int s = 0; s < N_STATES; s++)
            next[s] = metrics[s / 2] * picked[batch->labels[s]] +
                      metrics[s / 2 + N_STATES / 2] * picked[batch->labels[s] ^ 2];
        memcpy (metrics, next, sizeof next);
        score += vec_log_ratio (total, vec_set (1));
    }
    return score + vec_log_ratio (sum_states (metrics), vec_set (1));
}

static void
shuffled_score (const DpShuffledBatch *batch, float *scores)
{
    for (gsize group = 0; group < GROUPS; group++)
        vec_store (scores + group * WIDTH, score_decisions (batch, (Vec *) batch->sums + group));
}

#undef N_STATES
