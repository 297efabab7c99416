/* Viterbi and BCJR on any trellis. Each lane is a stretch of the block, so a step is the scalar
 * algorithm on vectors. Metrics stay interleaved by DP_LANES, hence the strides of GROUPS. */
#pragma once

#include "dsp/kernels/vec.h"

#define UNREACHED_COST 1e30F
#define STEPS_PER_REBASE 16
/* This floor keeps a lane alive when its metrics rule out every path. */
#define LEAST_PROBABILITY 1e-30F

/* In the lanes whose @at is @step, gives @state the value @sure and all others @ruled_out. */
INLINE void
pin (Vec *values, guint n_states, const gssize *at, gsize step, guint state, float sure,
     float ruled_out)
{
    for (int lane = 0; lane < WIDTH; lane++)
        if (at[lane] == (gssize) step)
            for (guint s = 0; s < n_states; s++)
                values[s][lane] = s == state ? sure : ruled_out;
}

INLINE void
add_compare_select (const DpTrellis *trellis, guint n_inputs, guint choice_bits, const Vec *metrics,
                    const Vec *costs, Vec *next, VecBits *choices)
{
    const DpBranch *branch = trellis->entering;
    guint n_states = trellis->n_states, per_word = 32 / choice_bits;

    for (guint first = 0; first < n_states; first += per_word, choices += GROUPS) {
        VecBits word = {0};
        for (guint s = MIN (first + per_word, n_states); s-- > first;) {
            const DpBranch *into = branch + s * n_inputs;
            Vec best = costs[into->from] + metrics[into->label * GROUPS];
            VecInt choice = {0};
            for (guint i = 1; i < n_inputs; i++) {
                Vec cost = costs[into[i].from] + metrics[into[i].label * GROUPS];
                VecInt better = cost < best;
                choice = (better & (gint32) i) | (~better & choice);
                best = vec_min (cost, best);
            }
            next[s] = best;
            word = word << choice_bits | (VecBits) choice;
        }
        *choices = word;
    }
}

INLINE void
rebase (Vec *costs, guint n_states)
{
    Vec least = costs[0];

    for (guint s = 1; s < n_states; s++)
        least = vec_min (costs[s], least);
    for (guint s = 0; s < n_states; s++)
        costs[s] -= least;
}

static void
viterbi (const DpTrellisBatch *batch, guint32 *choices, float *last_costs)
{
    const DpTrellis *trellis = batch->trellis;
    guint n_states = trellis->n_states;

    for (int group = 0; group < GROUPS; group++) {
        Vec *costs = (Vec *) batch->scratch, *next = costs + n_states;

        vec_fill (costs, n_states, 0);
        for (gsize step = 0; step < batch->warmup + batch->length; step++) {
            const Vec *metrics =
                (const Vec *) batch->metrics + step * trellis->n_labels * GROUPS + group;
            gsize row = step > batch->warmup ? step - batch->warmup : 0;
            VecBits *words = (VecBits *) choices + row * trellis->choice_words * GROUPS + group;

            if (step <= batch->warmup)
                pin (costs, n_states, batch->start_at + group * WIDTH, step, batch->start_state, 0,
                     UNREACHED_COST);
            if (step % STEPS_PER_REBASE == 0)
                rebase (costs, n_states);
            if (trellis->n_inputs == 2)
                add_compare_select (trellis, 2, 1, metrics, costs, next, words);
            else
                add_compare_select (trellis, trellis->n_inputs, trellis->choice_bits, metrics,
                                    costs, next, words);
            Vec *spare = costs;
            costs = next;
            next = spare;
        }
        for (guint s = 0; s < n_states; s++)
            ((Vec *) last_costs)[s * GROUPS + group] = costs[s];
    }
}

INLINE void
propagate_by (const DpTrellis *trellis, guint n_inputs, gboolean forward, const Vec *metrics,
              const Vec *known, Vec *next)
{
    const DpBranch *branch = forward ? trellis->entering : trellis->leaving;
    guint n_states = trellis->n_states;
    Vec total = {0};

    for (guint s = 0; s < n_states; s++) {
        Vec sum = vec_set (LEAST_PROBABILITY);
        for (guint i = 0; i < n_inputs; i++, branch++)
            sum += known[forward ? branch->from : branch->to] * metrics[branch->label * GROUPS];
        next[s] = sum;
        total += sum;
    }
    Vec scale = 1 / total;
    for (guint s = 0; s < n_states; s++)
        next[s] *= scale;
}

/* Computes one step of alpha or of beta, scaled to sum to 1. */
INLINE void
propagate (const DpTrellis *trellis, gboolean forward, const Vec *metrics, const Vec *known,
           Vec *next)
{
    if (trellis->n_inputs == 2)
        propagate_by (trellis, 2, forward, metrics, known, next);
    else if (trellis->n_inputs == 4)
        propagate_by (trellis, 4, forward, metrics, known, next);
    else
        propagate_by (trellis, trellis->n_inputs, forward, metrics, known, next);
}

INLINE void
sum_by_label (const DpTrellis *trellis, const Vec *alpha, const Vec *beta, Vec *extrinsic)
{
    const DpBranch *branch = trellis->by_label;

    for (guint label = 0; label < trellis->n_labels; label++) {
        const DpBranch *end = trellis->by_label + trellis->label_ends[label];
        Vec even = vec_set (LEAST_PROBABILITY), odd = {0};
        for (; branch + 1 < end; branch += 2) {
            even += alpha[branch[0].from] * beta[branch[0].to];
            odd += alpha[branch[1].from] * beta[branch[1].to];
        }
        for (; branch < end; branch++)
            even += alpha[branch->from] * beta[branch->to];
        extrinsic[label * GROUPS] = even + odd;
    }
}

static void
bcjr_group (const DpTrellisBatch *batch, int group, Vec *extrinsic)
{
    const DpTrellis *trellis = batch->trellis;
    const Vec *metrics = (const Vec *) batch->metrics + group;
    guint n_states = trellis->n_states;
    gsize warmup = batch->warmup, end = warmup + batch->length;
    gsize stride = (gsize) trellis->n_labels * GROUPS;
    Vec *spare = (Vec *) batch->scratch, *alphas = spare + 2 * n_states;
    Vec *alpha = warmup ? spare : alphas;

    vec_fill (alpha, n_states, 1.0F / n_states);
    for (gsize step = 0; step < end; step++) {
        Vec *next = step + 1 < warmup ? spare + (~step & 1) * n_states
                                      : alphas + (step + 1 - warmup) * n_states;
        if (step <= warmup)
            pin (alpha, n_states, batch->start_at + group * WIDTH, step, batch->start_state, 1, 0);
        propagate (trellis, TRUE, metrics + step * stride, alpha, next);
        alpha = next;
    }

    Vec *beta = spare, *earlier = spare + n_states;
    vec_fill (beta, n_states, 1.0F / n_states);
    for (gsize step = end + warmup; step-- > warmup;) {
        if (step < end)
            sum_by_label (trellis, alphas + (step - warmup) * n_states, beta,
                          extrinsic + (step - warmup) * stride);
        propagate (trellis, FALSE, metrics + step * stride, beta, earlier);
        Vec *later = beta;
        beta = earlier;
        earlier = later;
    }
}

static void
bcjr (const DpTrellisBatch *batch, float *extrinsic)
{
    for (int group = 0; group < GROUPS; group++)
        bcjr_group (batch, group, (Vec *) extrinsic + group);
}
