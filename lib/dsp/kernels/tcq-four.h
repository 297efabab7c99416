/* BCJR on the joint trellis of TCQ and an accumulator, with four codebooks. Lanes are stretches.
 *
 * The accumulator takes two inputs for each sample. Its bit is m between them and b after them, and
 * the codebook is m + 2 b. In the terms of ring.h, a step is a mix for the first input, and then
 * two butterflies: one for the paths on which b = m, and one for those on which it flips. */
#pragma once

#include "dsp/kernels/tcq.h"

typedef struct {
    Pair kept[4], flipped[4]; /* likelihoods by label, and within a pair by m */
    Vec odds[2];              /* of each input */
} FourStep;

typedef struct {
    const DpTcqBatch *batch;
    gsize n_pairs;
    Pair *values;
    Vec *history;
    FourStep *steps;
    Vec *checks; /* the priors; from the end of the first warm-up on, extrinsics replace them */
} FourWindow;

/* The likelihoods are scaled to offset both mixes. */
INLINE void
measure_four (const DpTcqBatch *batch, Vec received, Vec precision, const Vec priors[2],
              FourStep *step)
{
    const float shifts[4] = {0, batch->shift, batch->more_shifts[0], batch->more_shifts[1]};
    Vec distances[4][4], nearest = vec_set (2), scale = vec_set (1);

    UNROLLED
    for (int i = 0; i < 8; i++) {
        int label = i / 4, book = i % 4;
        Vec distance = distance_to_subset (received - ((float) label + shifts[book]));

        distances[label][book] = distance;
        distances[label + 2][book] = 2 - distance;
        nearest = vec_min (vec_min (distance, 2 - distance), nearest);
    }
    UNROLLED
    for (int i = 0; i < 2; i++) {
        Vec prior = vec_clamp (priors[i], DP_SOFT_LIMIT);
        scale *= 0.5F + 0.5F * prior;
        step->odds[i] = (1 - prior) / (1 + prior);
    }
    UNROLLED
    for (int label = 0; label < 4; label++) {
        Vec g[4];

        UNROLLED
        for (int book = 0; book < 4; book++)
            g[book] = likelihood (distances[label][book], nearest, precision) * scale;
        step->kept[label] = (Pair){g[0], g[3]};
        step->flipped[label] = (Pair){g[2], g[1]};
    }
}

INLINE Pair
reversed (Pair pair)
{
    return (Pair){pair.one, pair.zero};
}

/* Returns one position's new values, from its @own and its partner's. @evidence is indexed by the
 * second input and then by the first. */
INLINE Pair
join_four (Pass pass, const FourStep *step, guint label, Pair own, Pair other, const Vec *history,
           Vec evidence[2][2])
{
    Pair kept = combine (step->kept[label], own, step->kept[label ^ 2], other);
    Pair flipped =
        is_forward (pass)
            ? reversed (combine (step->flipped[label], own, step->flipped[label ^ 2], other))
            : combine (step->flipped[label], reversed (own), step->flipped[label ^ 2],
                       reversed (other));
    Pair both = {vec_fma (step->odds[1], flipped.zero, kept.zero),
                 vec_fma (step->odds[1], flipped.one, kept.one)};

    if (pass == BACKWARD_WITH_EVIDENCE) {
        add_evidence (history, kept, &evidence[0][0], &evidence[0][1]);
        add_evidence (history, flipped, &evidence[1][0], &evidence[1][1]);
    }
    return is_forward (pass) ? both : mix (step->odds[0], both);
}

INLINE void
step_four (const FourWindow *window, Pass pass, gsize t, guint place, Vec *history)
{
    const gsize n = window->n_pairs, span = (gsize) 1 << place;
    const guint8 *labels = window->batch->labels + place * n;
    const FourStep *restrict step = &window->steps[t];
    Pair *restrict values = window->values;
    Vec e[2][2] = {0};

    for (gsize a = 0, b = span; a < n; a = (b + 1) & ~span, b = a + span) {
        Pair from_a = enter (pass, step->odds[0], values[a], &history[a]);
        Pair from_b = enter (pass, step->odds[0], values[b], &history[b]);
        Pair to_a = join_four (pass, step, labels[a], from_a, from_b, &history[a], e);

        values[b] = join_four (pass, step, labels[a], from_b, from_a, &history[b], e);
        values[a] = to_a;
    }
    if (pass == BACKWARD_WITH_EVIDENCE) {
        window->checks[2 * t] = soft_bit (vec_fma (step->odds[1], e[1][0], e[0][0]),
                                          vec_fma (step->odds[1], e[1][1], e[0][1]));
        window->checks[2 * t + 1] = soft_bit (vec_fma (step->odds[0], e[0][1], e[0][0]),
                                              vec_fma (step->odds[0], e[1][1], e[1][0]));
    }
}

INLINE void
sweep_four (const FourWindow *window, Pass pass, gsize first, gsize count)
{
    const guint memory = window->batch->memory;
    const gboolean is_warmup = pass == FORWARD || pass == BACKWARD;

    for (gsize done = 0; done < count; done += memory) {
        gsize turn = is_forward (pass) ? done : count - memory - done;

        rescale (window->values, window->n_pairs, FALSE);
        for (guint i = 0; i < memory; i++) {
            guint place = is_forward (pass) ? i : memory - 1 - i;
            step_four (window, pass, first + turn + place, place,
                       window->history + (is_warmup ? 0 : (turn + place) * window->n_pairs));
        }
    }
}

static void
tcq_four_by_segments (const DpTcqBatch *batch)
{
    gsize length = batch->length, warmup = batch->warmup, n_steps = length + 2 * warmup;
    FourWindow window = {batch, (gsize) 1 << batch->memory, .values = (Pair *) batch->scratch};

    window.history = (Vec *) (window.values + window.n_pairs);
    window.steps = (FourStep *) (window.history + length * window.n_pairs);
    window.checks = (Vec *) (window.steps + n_steps);
    for (gsize first = 0; first < DP_LANES * length; first += WIDTH * length) {
        for (gsize i = 0; i < 2 * n_steps; i += WIDTH)
            load_tile (batch->prior + 2 * first + i, 2 * length, window.checks + i);
        for (gsize t = 0; t < n_steps; t += WIDTH) {
            Vec received[WIDTH], precision[WIDTH];

            load_tile (batch->received + first + t, length, received);
            load_tile (batch->precision + first + t, length, precision);
            for (gsize i = 0; i < MIN (WIDTH, n_steps - t); i++)
                measure_four (batch, received[i], precision[i], window.checks + 2 * (t + i),
                              &window.steps[t + i]);
        }
        vec_fill (&window.values->zero, 2 * window.n_pairs, 1);
        sweep_four (&window, FORWARD, 0, warmup);
        sweep_four (&window, FORWARD_WITH_HISTORY, warmup, length);
        vec_fill (&window.values->zero, 2 * window.n_pairs, 1);
        sweep_four (&window, BACKWARD, warmup + length, warmup);
        sweep_four (&window, BACKWARD_WITH_EVIDENCE, warmup, length);
        store_stretches ((float *) (window.checks + 2 * warmup), 2 * length,
                         batch->extrinsic + 2 * first);
    }
}
