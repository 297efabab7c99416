#include "dsp/trellis.h"

#include "dsp/kernels.h"

#include <stdlib.h>
#include <string.h>

/* Warm-ups are in steps for each bit of state; segments are at most so many warm-ups long. */
#define VITERBI_WARMUP 32
#define VITERBI_SEGMENT 8
#define BCJR_WARMUP 14
#define BCJR_SEGMENT 5
#define TILE 128

DpTrellis *
dp_trellis_new (guint n_states, guint n_inputs, guint n_labels, const guint16 *next,
                const guint16 *labels)
{
    guint n_branches = n_states * n_inputs;
    DpTrellis *trellis = g_new (DpTrellis, 1);
    g_autofree guint *n_entering = g_new0 (guint, n_states);

    *trellis = (DpTrellis){
        .n_states = n_states,
        .n_inputs = n_inputs,
        .n_labels = n_labels,
        .leaving = g_new (DpBranch, n_branches),
        .entering = g_new (DpBranch, n_branches),
        .by_label = g_new (DpBranch, n_branches),
        .label_ends = g_new0 (guint, n_labels + 1),
        .choice_bits = g_bit_storage (n_inputs - 1),
    };
    trellis->choice_words = (n_states - 1) / (32 / trellis->choice_bits) + 1;

    for (guint i = 0; i < n_branches; i++)
        trellis->label_ends[labels[i] + 1]++;
    for (guint label = 1; label < n_labels; label++)
        trellis->label_ends[label] += trellis->label_ends[label - 1];
    for (guint i = 0; i < n_branches; i++) {
        DpBranch branch = {i / n_inputs, next[i], labels[i], i % n_inputs};
        g_assert (n_entering[branch.to] < n_inputs);
        trellis->leaving[i] = branch;
        trellis->entering[branch.to * n_inputs + n_entering[branch.to]++] = branch;
        trellis->by_label[trellis->label_ends[branch.label]++] = branch;
    }
    return trellis;
}

DpTrellis *
dp_trellis_new_convolutional (guint memory, const guint *generators, guint n_generators)
{
    guint n_states = 1U << memory;
    g_autofree guint16 *next = g_new (guint16, 2 * n_states);
    g_autofree guint16 *labels = g_new0 (guint16, 2 * n_states);

    for (guint reg = 0; reg < 2 * n_states; reg++) {
        next[reg] = reg % n_states;
        for (guint g = 0; g < n_generators; g++)
            labels[reg] |= __builtin_parity (reg & generators[g]) << g;
    }
    return dp_trellis_new (n_states, 2, 1U << n_generators, next, labels);
}

void
dp_trellis_free (DpTrellis *trellis)
{
    if (!trellis)
        return;
    g_free (trellis->leaving);
    g_free (trellis->entering);
    g_free (trellis->by_label);
    g_free (trellis->label_ends);
    g_free (trellis);
}

/* Cuts the block into whole batches of equal segments, and returns how many batches. */
static gsize
plan (const DpTrellis *trellis, const DpTrellisRun *run, guint warmup_per_bit,
      guint warmups_per_segment, DpTrellisBatch *batch)
{
    gsize usual = (gsize) warmup_per_bit * MAX (g_bit_storage (trellis->n_states - 1), 3);
    gsize warmup = MIN (run->warmup ? run->warmup : usual, run->n_steps);
    gsize n_batches = (run->n_steps - 1) / (warmup * warmups_per_segment * DP_LANES) + 1;

    *batch = (DpTrellisBatch){
        .trellis = trellis,
        .warmup = warmup,
        .length = (run->n_steps - 1) / (n_batches * DP_LANES) + 1,
        .start_state = run->start_state,
    };
    return n_batches;
}

/* The steps of the block that a lane sees, and where they begin among the lane's own. */
typedef struct {
    gsize first, count, offset;
} Window;

static Window
place_lane (DpTrellisBatch *batch, const DpTrellisRun *run, gsize index, guint lane, gsize n_after)
{
    gssize origin = (gssize) ((index * DP_LANES + lane) * batch->length) - (gssize) batch->warmup;
    gsize first = MIN ((gsize) MAX (origin, 0), run->n_steps);
    gsize end = MIN (origin + batch->warmup + batch->length + n_after, run->n_steps);

    batch->start_at[lane] = origin <= 0 && run->start_state != DP_ANY_STATE ? -origin : -1;
    return (Window){first, end - first, MAX (-origin, 0)};
}

/* Puts @padding around the window in a lane's @row of @n_steps steps, and returns where the
 * window's own metrics go. */
static float *
pad_row (float *row, gsize n_steps, guint n_labels, Window window, float padding)
{
    gsize begin = window.offset * n_labels, end = begin + window.count * n_labels;

    for (gsize i = 0; i < begin; i++)
        row[i] = padding;
    for (gsize i = end; i < n_steps * n_labels; i++)
        row[i] = padding;
    return row + begin;
}

/* Both directions go through the interleaved array in order, as it is too large for the first
 * cache. */
static void
interleave (float *restrict interleaved, const float *const rows[DP_LANES], gsize n)
{
    for (gsize i = 0; i < n; i++) {
#pragma GCC unroll 16
        for (gsize lane = 0; lane < DP_LANES; lane++)
            interleaved[i * DP_LANES + lane] = rows[lane][i];
    }
}

/* Writes rows of @row_length one after the other, and stops after @n values. */
static void
deinterleave (float *restrict rows, const float *interleaved, gsize row_length, gsize n)
{
    for (gsize first = 0; first < row_length; first += TILE) {
        for (gsize lane = 0; lane < DP_LANES && lane * row_length + first < n; lane++) {
            gsize start = lane * row_length + first;
            gsize count = MIN (MIN (TILE, row_length - first), n - start);
#pragma omp simd
            for (gsize i = 0; i < count; i++)
                rows[start + i] = interleaved[(first + i) * DP_LANES + lane];
        }
    }
}

static guint
cheapest_state (const float *lane_costs, guint n_states)
{
    guint best = 0;

    for (guint s = 1; s < n_states; s++)
        if (lane_costs[s * DP_LANES] < lane_costs[best * DP_LANES])
            best = s;
    return best;
}

/* Follows one lane's survivors back from @state, and returns the state that they start in. */
static guint
trace_back (const DpTrellisBatch *batch, const guint32 *choices, guint state, gsize first,
            gsize n_steps, guint8 *inputs, guint16 *labels)
{
    const DpTrellis *trellis = batch->trellis;
    guint bits = trellis->choice_bits, per_word = 32 / bits;

    for (gsize step = batch->length; step-- > 0;) {
        guint word = bits == 1 ? state / 32 : state / per_word;
        guint choice = choices[(step * trellis->choice_words + word) * DP_LANES] >>
                       (state - word * per_word) * bits;
        DpBranch branch = trellis->entering[state * trellis->n_inputs + (choice & ~(~0U << bits))];

        if (inputs && first + step < n_steps)
            inputs[first + step] = branch.input;
        if (labels && first + step < n_steps)
            labels[first + step] = branch.label;
        state = branch.from;
    }
    return state;
}

/* Segments are taken from last to first, and each is traced from the state in which the next one
 * starts. The path is therefore whole, even where a warm-up was too short to find the best. */
void
dp_trellis_viterbi (const DpTrellis *trellis, const DpTrellisRun *run, DpCostFunc get_costs,
                    gconstpointer data, guint8 *inputs, guint16 *labels)
{
    DpTrellisBatch batch;
    gsize n_batches = plan (trellis, run, VITERBI_WARMUP, VITERBI_SEGMENT, &batch);
    gsize n_steps = batch.warmup + batch.length, n_costs = (gsize) trellis->n_states * DP_LANES;
    gsize row_length = n_steps * trellis->n_labels;
    const float *rows[DP_LANES];
    g_autofree float *costs = g_new (float, (row_length * DP_LANES));
    float *metrics = dp_floats_new (row_length * DP_LANES);
    guint32 *choices = (guint32 *) dp_floats_new (batch.length * trellis->choice_words * DP_LANES);
    float *last_costs = dp_floats_new (3 * n_costs);
    guint state = DP_ANY_STATE;

    batch.metrics = metrics;
    batch.scratch = last_costs + n_costs;
    for (gsize index = n_batches; index-- > 0;) {
        for (guint lane = 0; lane < DP_LANES; lane++) {
            Window window = place_lane (&batch, run, index, lane, 0);
            float *row = costs + lane * row_length;
            float *own = pad_row (row, n_steps, trellis->n_labels, window, 0);
            if (window.count)
                get_costs (window.first, window.count, own, data);
            rows[lane] = row;
        }
        interleave (metrics, rows, row_length);
        dp_kernels ()->viterbi (&batch, choices, last_costs);
        for (guint lane = DP_LANES; lane-- > 0;) {
            gsize first = (index * DP_LANES + lane) * batch.length;
            if (first >= run->n_steps)
                continue;
            if (state == DP_ANY_STATE)
                state = cheapest_state (last_costs + lane, trellis->n_states);
            state = trace_back (&batch, choices + lane, state, first, run->n_steps, inputs, labels);
        }
    }
    free (metrics);
    free (choices);
    free (last_costs);
}

void
dp_workspace_clear (DpWorkspace *workspace)
{
    free (workspace->floats);
    *workspace = (DpWorkspace){0};
}

static float *
workspace_reserve (DpWorkspace *workspace, gsize size)
{
    if (!workspace->floats || workspace->size < size) {
        dp_workspace_clear (workspace);
        *workspace = (DpWorkspace){dp_floats_new (size), size};
    }
    return workspace->floats;
}

void
dp_trellis_bcjr (const DpTrellis *trellis, const DpTrellisRun *run, const float *likelihoods,
                 float *extrinsic)
{
    DpTrellisBatch batch;
    gsize n_batches = plan (trellis, run, BCJR_WARMUP, BCJR_SEGMENT, &batch);
    guint n_labels = trellis->n_labels;
    gsize n_steps = batch.length + 2 * batch.warmup;
    gsize n_metrics = n_steps * n_labels * DP_LANES;
    gsize n_alphas = (batch.length + 3) * trellis->n_states * DP_LANES;
    DpWorkspace own = {0}, *workspace = run->workspace ? run->workspace : &own;
    float *metrics = workspace_reserve (workspace, 3 * n_metrics + n_alphas);
    float *padded = metrics + n_metrics, *results = padded + n_metrics;
    const float *rows[DP_LANES];
    guint64 mode = dp_denormals_flush ();

    batch.metrics = metrics;
    batch.scratch = results + n_metrics;
    for (gsize index = 0; index < n_batches; index++) {
        for (guint lane = 0; lane < DP_LANES; lane++) {
            Window window = place_lane (&batch, run, index, lane, batch.warmup);
            float *row = padded + lane * n_steps * n_labels;
            rows[lane] = likelihoods + window.first * n_labels;
            if (window.count == n_steps)
                continue;
            memcpy (pad_row (row, n_steps, n_labels, window, 1), rows[lane],
                    window.count * n_labels * sizeof (float));
            rows[lane] = row;
        }
        interleave (metrics, rows, n_steps * n_labels);
        dp_kernels ()->bcjr (&batch, results);
        gsize first = MIN (index * DP_LANES * batch.length, run->n_steps);
        deinterleave (extrinsic + first * n_labels, results, batch.length * n_labels,
                      (run->n_steps - first) * n_labels);
    }
    dp_denormals_restore (mode);
    dp_workspace_clear (&own);
}
