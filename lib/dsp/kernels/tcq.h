/* BCJR over a window of the joint trellis of TCQ and an accumulator; ring.h has its steps. */
#pragma once

#include "dsp/kernels/ring.h"

/* Likelihoods stay within e^-12 of the best, so an outlier cannot rule a path out. */
#define LEAST_LOG_LIKELIHOOD (-12.0F)
/* Values are rescaled between turns, after at least so many steps. A step at most doubles them, and
 * the peak leaves room for alpha times beta. If samples fit no path so badly that all values
 * vanish, the floor starts the pass afresh. */
#define STEPS_PER_RESCALE 8
#define RESCALED_PEAK 0x1p44F
#define RESCALED_FLOOR 0x1p-40F
#define LEAST_PEAK 0x1p-80F

typedef struct {
    const DpTcqBatch *batch;
    gsize n_pairs;
    Pair *values;
    Vec *history;
    Step *measured; /* lanes are stretches by segments, and consecutive steps by states */
    const guint8 *labels;
    float *extrinsic;                          /* [step][lane] by segments */
    VecInt lane_labels[DP_TCQ_KERNEL_BITS][2]; /* by states: a mask for each bit, by place */
} Window;

/* Returns the distance from @x to the nearest multiple of 4. */
INLINE Vec
distance_to_subset (Vec x)
{
    return vec_abs (vec_fma (vec_round (x * 0.25F), vec_set (-4), x));
}

INLINE Vec
likelihood (Vec distance, Vec nearest, Vec precision)
{
    Vec exponent = (nearest - distance) * (nearest + distance) * precision;

    return vec_exp (vec_max (exponent, vec_set (LEAST_LOG_LIKELIHOOD)));
}

/* The likelihoods are scaled to offset the mix. */
INLINE void
measure (Vec received, Vec precision, Vec prior, float shift, Step *step)
{
    Pair distances[4];
    Vec nearest = vec_set (2);

    UNROLLED
    for (int i = 0; i < 2; i++) {
        distances[i] = (Pair){distance_to_subset (received - (float) i),
                              distance_to_subset (received - ((float) i + shift))};
        distances[i + 2] = (Pair){2 - distances[i].zero, 2 - distances[i].one};
    }
    UNROLLED
    for (int i = 0; i < 4; i++)
        nearest = vec_min (vec_min (distances[i].zero, distances[i].one), nearest);
    prior = vec_clamp (prior, DP_SOFT_LIMIT);
    Vec chance_of_zero = 0.5F + 0.5F * prior;
    UNROLLED
    for (int i = 0; i < 4; i++)
        step->g[i] = (Pair){likelihood (distances[i].zero, nearest, precision) * chance_of_zero,
                            likelihood (distances[i].one, nearest, precision) * chance_of_zero};
    step->odds = (1 - prior) / (1 + prior);
}

INLINE void
swap_where (VecInt mask, Pair *a, Pair *b)
{
    Pair old = *a;

    *a = (Pair){vec_select (mask, b->zero, old.zero), vec_select (mask, b->one, old.one)};
    *b = (Pair){vec_select (mask, old.zero, b->zero), vec_select (mask, old.one, b->one)};
}

/* By states, gives each lane the likelihoods that its position has at step @t. */
INLINE void
spread (const Window *window, gsize t, guint place, Step *step)
{
    const Step *measured = &window->measured[t / WIDTH];
    const VecInt *masks = window->lane_labels[place];
    gsize lane = t % WIDTH;
    Pair g[4];

    UNROLLED
    for (int i = 0; i < 4; i++)
        g[i] = (Pair){vec_set (measured->g[i].zero[lane]), vec_set (measured->g[i].one[lane])};
    swap_where (masks[0], &g[0], &g[1]);
    swap_where (masks[0], &g[2], &g[3]);
    swap_where (masks[1], &g[0], &g[2]);
    swap_where (masks[1], &g[1], &g[3]);
    UNROLLED
    for (int i = 0; i < 4; i++)
        step->g[i] = g[i];
    step->odds = vec_set (measured->odds[lane]);
}

INLINE void
rescale (Pair *values, gsize n, gboolean by_states)
{
    Pair most[2] = {values[0], values[n - 1]};

    for (gsize i = 1; i + 1 < n; i += 2) {
        UNROLLED
        for (int j = 0; j < 2; j++)
            most[j] = (Pair){vec_max (values[i + j].zero, most[j].zero),
                             vec_max (values[i + j].one, most[j].one)};
    }
    Vec peak = vec_max (vec_max (most[0].zero, most[0].one), vec_max (most[1].zero, most[1].one));
    UNROLLED
    for (int bit = 1; bit < WIDTH; bit *= 2)
        if (by_states)
            peak = vec_max (vec_exchange (peak, bit), peak);

    Vec scale = RESCALED_PEAK / (peak + LEAST_PEAK), least = vec_set (RESCALED_FLOOR);
    for (gsize i = 0; i < n; i++)
        values[i] =
            (Pair){vec_fma (values[i].zero, scale, least), vec_fma (values[i].one, scale, least)};
}

/* Adds up a row as a balanced tree, whose shape does not depend on the width. */
INLINE Vec
row_sum (Vec row[GROUPS])
{
    UNROLLED
    for (int half = GROUPS / 2; half > 0; half /= 2) {
        UNROLLED
        for (int v = 0; v < half; v++)
            row[v] += row[v + half];
    }
    Vec sum = row[0];
    UNROLLED
    for (int bit = WIDTH / 2; bit > 0; bit /= 2)
        sum += vec_exchange (sum, bit);
    return sum;
}

INLINE Vec
soft_bit (Vec zero, Vec one)
{
    return (zero - one) / (zero + one + G_MINFLOAT);
}

INLINE void
conclude (Evidence *evidence, gboolean by_states, gsize t, float *extrinsic)
{
    if (by_states) {
        float kept = row_sum (evidence->kept)[0], flipped = row_sum (evidence->flipped)[0];
        extrinsic[t] = (kept - flipped) / (kept + flipped + G_MINFLOAT);
    } else {
        vec_store (extrinsic + t * WIDTH, soft_bit (evidence->kept[0], evidence->flipped[0]));
    }
}

/* Takes the values through the @count steps from @first on. */
INLINE void
sweep (const Window *window, Pass pass, gboolean by_states, gsize first, gsize count)
{
    const guint memory = window->batch->memory;
    const gboolean is_warmup = pass == FORWARD || pass == BACKWARD;
    Step steps[DP_TCQ_KERNEL_BITS];
    Evidence evidence[DP_TCQ_KERNEL_BITS];
    Turn turn = {window->n_pairs, window->values, window->labels, steps, window->history, evidence};

    for (gsize done = 0, rescale_at = 0; done < count; done += memory) {
        gsize t = is_forward (pass) ? done : count - memory - done;

        if (done >= rescale_at) {
            rescale (turn.values, turn.n_pairs, by_states);
            rescale_at = done + STEPS_PER_RESCALE;
        }
        for (guint place = 0; by_states && place < memory; place++)
            spread (window, first + t + place, place, &steps[place]);
        if (!by_states)
            turn.steps = window->measured + first + t;
        if (!is_warmup)
            turn.history = window->history + t * turn.n_pairs;
        turn_ring (&turn, pass, by_states, memory);
        for (guint place = 0; pass == BACKWARD_WITH_EVIDENCE && place < memory; place++)
            conclude (&evidence[place], by_states, t + place, window->extrinsic);
    }
}

INLINE void
run_window (const Window *window, gboolean by_states)
{
    gsize warmup = window->batch->warmup, length = window->batch->length;

    vec_fill (&window->values->zero, 2 * window->n_pairs, 1);
    sweep (window, FORWARD, by_states, 0, warmup);
    sweep (window, FORWARD_WITH_HISTORY, by_states, warmup, length);
    vec_fill (&window->values->zero, 2 * window->n_pairs, 1);
    sweep (window, BACKWARD, by_states, warmup + length, warmup);
    sweep (window, BACKWARD_WITH_EVIDENCE, by_states, warmup, length);
}

/* Shares out the scratch. What follows the @n_measured steps is the caller's. */
INLINE void *
lay_out (Window *window, const DpTcqBatch *batch, gsize n_pairs, gsize n_measured)
{
    window->batch = batch;
    window->n_pairs = n_pairs;
    window->values = (Pair *) batch->scratch;
    window->history = (Vec *) (window->values + n_pairs);
    window->measured = (Step *) (window->history + batch->length * n_pairs);
    return window->measured + n_measured;
}

/* Reads WIDTH steps of WIDTH stretches that lie @length apart, as a vector for each step. */
INLINE void
load_tile (const float *first, gsize length, Vec tile[WIDTH])
{
    UNROLLED
    for (int lane = 0; lane < WIDTH; lane++)
        tile[lane] = vec_load (first + lane * length);
    vec_transpose (tile);
}

/* Writes @length vectors as WIDTH consecutive stretches. The last tile runs over into the next
 * stretch, so it goes first. */
INLINE void
store_stretches (const float *vectors, gsize length, float *stretches)
{
    for (gsize tile = (length + WIDTH - 1) / WIDTH; tile-- > 0;) {
        Vec rows[WIDTH];

        load_tile (vectors + tile * WIDTH * WIDTH, WIDTH, rows);
        UNROLLED
        for (int lane = 0; lane < WIDTH; lane++)
            vec_store (stretches + lane * length + tile * WIDTH, rows[lane]);
    }
}

static void
tcq_by_segments (const DpTcqBatch *batch)
{
    gsize length = batch->length, n_steps = length + 2 * batch->warmup;
    Window window = {.labels = batch->labels};

    window.extrinsic = lay_out (&window, batch, (gsize) 1 << batch->memory, n_steps);
    for (gsize first = 0; first < DP_LANES * length; first += WIDTH * length) {
        for (gsize t = 0; t < n_steps; t += WIDTH) {
            const float *inputs[3] = {batch->received, batch->precision, batch->prior};
            Vec tiles[3][WIDTH];

            for (int i = 0; i < 3; i++)
                load_tile (inputs[i] + first + t, length, tiles[i]);
            for (gsize i = 0; i < MIN (WIDTH, n_steps - t); i++)
                measure (tiles[0][i], tiles[1][i], tiles[2][i], batch->shift,
                         &window.measured[t + i]);
        }
        run_window (&window, FALSE);
        store_stretches (window.extrinsic, length, batch->extrinsic + first);
    }
}

/* Labels are linear, so a lane's label is that of its vector plus that of the lane's number. */
static void
tcq_by_states (const DpTcqBatch *batch)
{
    gsize n_pairs = ((gsize) 1 << batch->memory) / WIDTH;
    gsize n_tiles = (batch->length + 2 * batch->warmup + WIDTH - 1) / WIDTH;
    Window window = {.extrinsic = batch->extrinsic};
    guint8 *labels = lay_out (&window, batch, n_pairs, n_tiles);

    window.labels = labels;
    for (gsize i = 0; i < batch->memory * n_pairs; i++)
        labels[i] = batch->labels[i * WIDTH];
    for (guint place = 0; place < batch->memory; place++) {
        for (int lane = 0; lane < WIDTH; lane++) {
            int label = batch->labels[(place << batch->memory) + lane];
            window.lane_labels[place][0][lane] = -(label % 2);
            window.lane_labels[place][1][lane] = -(label / 2);
        }
    }
    for (gsize tile = 0, t = 0; tile < n_tiles; tile++, t += WIDTH)
        measure (vec_load (batch->received + t), vec_load (batch->precision + t),
                 vec_load (batch->prior + t), batch->shift, &window.measured[tile]);
    run_window (&window, TRUE);
}
