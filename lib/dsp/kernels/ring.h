/* Steps on the joint trellis of TCQ and an accumulator, in the probability domain.
 *
 * The shift register is kept as a ring: at step t the new bit overwrites the oldest, at place
 * p = t % memory. A position x is the ring read as a number. States then never move, and a step is
 *
 *     mix:        m[b][x] = a[b][x] + odds a[1 - b][x]
 *     butterfly:  a[b][x] = g[l][b] m[b][x] + g[l ^ 2][b] m[b][x ^ (1 << p)],   l = labels[p][x]
 *
 * where b is the accumulator's bit, and g the likelihood of a subset of codebook b. Both matrices
 * are symmetric, so the backward step is the same two in the other order.
 *
 * Values lie in rows. By segments, a row is one position, and its one vector holds WIDTH stretches.
 * By states, a row is DP_LANES positions, whatever the width, which fixes the order of the sums.
 *
 * These loops are limited by their stores. So a few rows go through several steps while they are
 * in registers, and the history of alpha that the backward pass needs is kept at half precision,
 * in the order in which it arises. */
#pragma once

#include "dsp/kernels/vec.h"

#define ROW_BITS 4
/* A row of one vector would wait on its own results, so two such rows go side by side. */
#define ROWS_AT_ONCE (GROUPS == 1 ? 2 : 1)

typedef enum {
    FORWARD,
    FORWARD_WITH_HISTORY,
    BACKWARD,
    BACKWARD_WITH_EVIDENCE,
} Pass;

/* A pair has a value for each state of the accumulator. */
typedef struct {
    Vec zero, one;
} Pair;

typedef struct {
    Pair g[4]; /* by the label of a vector's first lane */
    Vec odds;
} Step;

/* An input of 0 keeps the accumulator's bit, and an input of 1 flips it. */
typedef struct {
    Vec kept[GROUPS], flipped[GROUPS];
} Evidence;

/* One turn of the ring. Arrays begin at place 0. */
typedef struct {
    gsize n_pairs;
    Pair *values;
    const guint8 *labels; /* [place][pair] */
    const Step *steps;
    Vec *history; /* n_pairs for each place */
    Evidence *evidence;
} Turn;

INLINE gboolean
is_forward (Pass pass)
{
    return pass == FORWARD || pass == FORWARD_WITH_HISTORY;
}

INLINE Pair
pair_held (Pair pair)
{
    return (Pair){vec_held (pair.zero), vec_held (pair.one)};
}

INLINE Pair
mix (Vec odds, Pair pair)
{
    return (Pair){vec_fma (odds, pair.one, pair.zero), vec_fma (odds, pair.zero, pair.one)};
}

INLINE Pair
combine (Pair own_g, Pair own, Pair other_g, Pair other)
{
    return (Pair){vec_fma (own_g.zero, own.zero, other_g.zero * other.zero),
                  vec_fma (own_g.one, own.one, other_g.one * other.one)};
}

/* Does the part of a step before the butterfly. The history gets each float's upper half. */
INLINE Pair
enter (Pass pass, Vec odds, Pair pair, Vec *history)
{
    if (pass == FORWARD_WITH_HISTORY)
        *history = (Vec) (((VecBits) pair.zero & 0xffff0000) | (VecBits) pair.one >> 16);
    return is_forward (pass) ? mix (odds, pair) : pair;
}

/* The history packs two alphas into a float. The upper one is read without masking off the lower,
 * whose bits add no more error than truncation does. */
INLINE void
add_evidence (const Vec *history, Pair beta, Vec *kept, Vec *flipped)
{
    Vec zero = vec_held (*history), one = (Vec) ((VecBits) zero << 16);

    *kept = vec_fma (one, beta.one, vec_fma (zero, beta.zero, *kept));
    *flipped = vec_fma (one, beta.zero, vec_fma (zero, beta.one, *flipped));
}

/* Does the part of a step after the butterfly. */
INLINE Pair
leave (Pass pass, Vec odds, Pair pair, const Vec *history, Vec *kept, Vec *flipped)
{
    if (pass == BACKWARD_WITH_EVIDENCE)
        add_evidence (history, pair, kept, flipped);
    return is_forward (pass) ? pair : mix (odds, pair);
}

INLINE void
butterfly (Pass pass, const Step *step, guint label, Pair *a, Pair *b, Vec history[2], Vec *kept,
           Vec *flipped)
{
    Vec odds = vec_held (step->odds), more_kept = {0}, more_flipped = {0};
    Pair g = pair_held (step->g[label]), h = pair_held (step->g[label ^ 2]);
    Pair from_a = enter (pass, odds, *a, &history[0]), from_b = enter (pass, odds, *b, &history[1]);

    *a = leave (pass, odds, combine (g, from_a, h, from_b), &history[0], &more_kept, &more_flipped);
    *b = leave (pass, odds, combine (g, from_b, h, from_a), &history[1], &more_kept, &more_flipped);
    *kept += more_kept;
    *flipped += more_flipped;
}

/* Takes vector @v of every row through the @n_steps, 1 or 2, from @place on. The first of them
 * joins pairs that lie @span apart, and a row has @row_size. Going backward, everything is in
 * reverse order, so that the history is one stream to the cache. */
INLINE void
step_column (const Turn *turn, Pass pass, guint place, int n_steps, gsize span, gsize row_size,
             gsize v)
{
    const int n_held = 1 << n_steps;
    const gsize n = turn->n_pairs, skipped = (n_held - 1) * span | (row_size - 1);
    const guint8 *labels = turn->labels + place * n + v;
    const Step *steps = turn->steps + place;
    Pair *values = turn->values + v;
    Vec *history = turn->history + place * n + n / row_size * n_steps * (v + !is_forward (pass));
    Vec kept[2] = {0}, flipped[2] = {0};

    for (gsize at = is_forward (pass) ? 0 : (n - 1) & ~skipped; at < n;
         at = (is_forward (pass) ? at + skipped + 1 : at - 1) & ~skipped) {
        Pair held[4];

        history -= is_forward (pass) ? 0 : n_steps * n_held;
        UNROLLED
        for (int j = 0; j < n_held; j++)
            held[j] = pair_held (values[at + j * span]);
        UNROLLED
        for (int i = 0; i < n_steps; i++) {
            int s = is_forward (pass) ? i : n_steps - 1 - i;
            UNROLLED
            for (int half = 0; half < n_steps; half++) {
                int j = half << (1 - s);
                butterfly (pass, &steps[s], labels[s * n + at + j * span], &held[j],
                           &held[j + (1 << s)], history + s * n_held + 2 * half, &kept[s],
                           &flipped[s]);
            }
        }
        UNROLLED
        for (int j = 0; j < n_held; j++)
            values[at + j * span] = held[j];
        history += is_forward (pass) ? n_steps * n_held : 0;
    }
    UNROLLED
    for (int s = 0; s < n_steps; s++) {
        if (pass == BACKWARD_WITH_EVIDENCE) {
            turn->evidence[place + s].kept[v] = kept[s];
            turn->evidence[place + s].flipped[v] = flipped[s];
        }
    }
}

/* Runs the @n_steps from @place on, whose butterflies join different rows. */
INLINE void
step_across_rows (const Turn *turn, Pass pass, gboolean by_states, guint place, int n_steps)
{
    gsize row_size = 1, span = (gsize) 1 << place;

    if (by_states) {
        row_size = GROUPS;
        span /= WIDTH;
    }
    for (gsize i = 0; i < row_size; i++)
        step_column (turn, pass, place, n_steps, span, row_size,
                     is_forward (pass) ? i : row_size - 1 - i);
}

INLINE Pair
partner (const Pair row[GROUPS], int v, int bit)
{
    if (bit >= WIDTH)
        return row[v ^ (bit / WIDTH)];
    return (Pair){vec_exchange (row[v].zero, bit), vec_exchange (row[v].one, bit)};
}

INLINE void
step_row (Pass pass, const Step *step, int bit, const guint8 labels[GROUPS], Pair row[GROUPS],
          Vec history[GROUPS], Evidence *evidence)
{
    Vec odds = vec_held (step->odds);
    Pair from[GROUPS];

    UNROLLED
    for (int v = 0; v < GROUPS; v++)
        from[v] = enter (pass, odds, row[v], &history[v]);
    UNROLLED
    for (int v = 0; v < GROUPS; v++) {
        Pair to =
            combine (step->g[labels[v]], from[v], step->g[labels[v] ^ 2], partner (from, v, bit));
        row[v] = leave (pass, odds, to, &history[v], &evidence->kept[v], &evidence->flipped[v]);
    }
}

/* When lanes are states, runs the first ROW_BITS steps, whose butterflies join positions of one
 * row. */
INLINE void
step_within_rows (const Turn *turn, Pass pass)
{
    const gsize n = turn->n_pairs, size = ROWS_AT_ONCE * GROUPS;
    const guint8 *labels = turn->labels;
    const Step *steps = turn->steps;
    Pair *values = turn->values;
    Vec *history = turn->history;
    Evidence evidence[ROW_BITS] = {0};

    for (gsize at = is_forward (pass) ? 0 : n - size; at < n;
         at += is_forward (pass) ? size : -size) {
        Pair held[ROWS_AT_ONCE * GROUPS];

        UNROLLED
        for (gsize v = 0; v < size; v++)
            held[v] = pair_held (values[at + v]);
        UNROLLED
        for (int i = 0; i < ROW_BITS; i++) {
            int place = is_forward (pass) ? i : ROW_BITS - 1 - i;
            UNROLLED
            for (int row = 0; row < ROWS_AT_ONCE; row++) {
                gsize v = (is_forward (pass) ? row : ROWS_AT_ONCE - 1 - row) * GROUPS;
                step_row (pass, &steps[place], 1 << place, labels + place * n + at + v, held + v,
                          history + at * ROW_BITS + place * size + v, &evidence[place]);
            }
        }
        UNROLLED
        for (gsize v = 0; v < size; v++)
            values[at + v] = held[v];
    }
    UNROLLED
    for (int place = 0; place < ROW_BITS; place++)
        if (pass == BACKWARD_WITH_EVIDENCE)
            turn->evidence[place] = evidence[place];
}

INLINE void
turn_ring (const Turn *turn, Pass pass, gboolean by_states, guint memory)
{
    guint first = by_states ? ROW_BITS : 0, end = memory & ~1U; /* of the steps that go in twos */

    if (is_forward (pass) && by_states)
        step_within_rows (turn, pass);
    if (!is_forward (pass) && end < memory)
        step_across_rows (turn, pass, by_states, end, 1);
    for (guint i = 0; first + i < end; i += 2)
        step_across_rows (turn, pass, by_states, is_forward (pass) ? first + i : end - 2 - i, 2);
    if (is_forward (pass) && end < memory)
        step_across_rows (turn, pass, by_states, end, 1);
    if (!is_forward (pass) && by_states)
        step_within_rows (turn, pass);
}
