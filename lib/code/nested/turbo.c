/* The block is cut into DP_LANES stretches, which are decoded side by side, a window at a time.
 * Where a window needs alpha or beta from a neighbour that has not run yet, it takes that of the
 * iteration before, so no step is spent on warming up. To fill the lanes, the block gets a lead-in
 * of steps with the label 0, which keep the encoders in state 0. */
#include "code/nested/turbo.h"

#include "dsp/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WINDOW_STEPS 128

/* Doubt is the number of wrong labels that a decoder expects of itself. */
#define DOUBT_TO_STOP 1e-2
#define DOUBT_IF_SETTLED 0.5
/* Decoding has stalled when doubt has not fallen to this share in so many iterations. */
#define PROGRESS 0.99
#define PATIENCE 8

struct DpTurbo {
    DpConstituent trellis;
    gsize n_steps, n_lead_in;
    gsize length, n_windows; /* of a stretch */
    guint32 *partners[2];    /* [step][lane] of a side: the other side's slot for that input */
};

/* What the decoder holds for one encoder; in each array the lane is the fastest index. */
typedef struct {
    guint32 *likelihoods, *extrinsic; /* [step][word] */
    guint8 *decisions;                /* [step] */
    float *alpha;                     /* [state], at the start of the stretch */
    float *betas;                     /* [window][state], at the window's end */
} Side;

typedef struct {
    const DpTurbo *turbo;
    Side sides[2];
    guint32 *priors; /* of one window */
    float *doubt, *scratch;
} Decoder;

void
dp_turbo_constituent (DpConstituent *trellis, const DpCheck *check)
{
    guint n_inputs = 1U << (dp_check_count_bits (check) - 1);
    guint n_states = 1U << (g_bit_storage (check->taps[0]) - 1);

    g_assert (n_states <= DP_CONSTITUENT_MAX_STATES && n_inputs <= DP_CONSTITUENT_MAX_INPUTS);
    trellis->n_states = n_states;
    trellis->n_inputs = n_inputs;
    for (guint state = 0; state < n_states; state++) {
        for (guint input = 0; input < n_inputs; input++) {
            guint8 next = state, label = dp_check_solve (check, &next, 2 * input, 0);

            trellis->branches[state * n_inputs + input].next = next;
            trellis->branches[state * n_inputs + input].label = label;
            trellis->branches[next * n_inputs + input].previous = state;
            trellis->branches[next * n_inputs + input].label_before = label;
        }
    }
}

/* Returns where the first of @n_words words lies, for a step that is counted with the lead-in. */
static guint32
slot_of (const DpTurbo *turbo, guint32 step, guint32 n_words)
{
    guint32 length = turbo->length;

    return step % length * n_words * DP_LANES + step / length;
}

DpTurbo *
dp_turbo_new (const DpCheck *check, const guint32 *order, gsize n_steps)
{
    DpTurbo *turbo = g_new0 (DpTurbo, 1);

    dp_turbo_constituent (&turbo->trellis, check);
    turbo->n_steps = n_steps;
    turbo->length = MAX ((n_steps - 1) / DP_LANES + 1, MIN (n_steps, WINDOW_STEPS));
    turbo->n_windows = (turbo->length - 1) / WINDOW_STEPS + 1;
    turbo->n_lead_in = turbo->length * DP_LANES - n_steps;

    guint n_words = DP_SCORE_WORDS (turbo->trellis.n_inputs);
    gsize n_slots = turbo->length * DP_LANES, lead_in = turbo->n_lead_in;

    turbo->partners[0] = g_new (guint32, n_slots);
    turbo->partners[1] = g_new (guint32, n_slots);
    for (gsize second = 0; second < n_slots; second++) {
        gsize first = second < lead_in ? second : lead_in + order[second - lead_in];

        turbo->partners[0][slot_of (turbo, first, 1)] = slot_of (turbo, second, n_words);
        turbo->partners[1][slot_of (turbo, second, 1)] = slot_of (turbo, first, n_words);
    }
    return turbo;
}

void
dp_turbo_free (DpTurbo *turbo)
{
    if (!turbo)
        return;
    g_free (turbo->partners[0]);
    g_free (turbo->partners[1]);
    g_free (turbo);
}

static guint32 *
words_new (gsize n)
{
    return (guint32 *) dp_floats_new (n);
}

static void
spread_scores (const DpTurbo *turbo, const guint8 *scores, guint32 *words)
{
    gsize n_words = turbo->trellis.n_inputs / 2;

    for (gsize row = 0; row < turbo->length; row++, words += n_words * DP_LANES) {
        for (gsize lane = 0, step = row; lane < DP_LANES; lane++, step += turbo->length) {
            for (gsize i = 0; i < n_words; i++) {
                guint32 word = GUINT32_TO_LE (i == 0 ? DP_SCORE_BEST : 0);

                if (step >= turbo->n_lead_in)
                    memcpy (&word, scores + 4 * ((step - turbo->n_lead_in) * n_words + i), 4);
                words[i * DP_LANES + lane] = GUINT32_FROM_LE (word);
            }
        }
    }
}

static void
side_init (Side *side, const DpTurbo *turbo, const guint8 *scores)
{
    gsize n_slots = turbo->length * DP_LANES, n_inputs = turbo->trellis.n_inputs;
    gsize n_values = (gsize) turbo->trellis.n_states * DP_LANES;

    *side = (Side){
        .likelihoods = words_new (n_slots * DP_SCORE_WORDS (2 * n_inputs)),
        .extrinsic = words_new (n_slots * DP_SCORE_WORDS (n_inputs)),
        .decisions = (guint8 *) words_new (n_slots / 4),
        .alpha = dp_floats_new (n_values),
        .betas = dp_floats_new (turbo->n_windows * n_values),
    };
    spread_scores (turbo, scores, side->likelihoods);
    memset (side->extrinsic, DP_SCORE_BEST, n_slots * DP_SCORE_WORDS (n_inputs) * 4);
    for (gsize i = 0; i < n_values; i++)
        side->alpha[i] = i < DP_LANES || i % DP_LANES * turbo->length > turbo->n_lead_in;
    for (gsize i = 0; i < turbo->n_windows * n_values; i++)
        side->betas[i] = 1;
}

static void
side_finish (Side *side, const DpTurbo *turbo, guint8 *labels)
{
    for (gsize lane = 0, step = 0; lane < DP_LANES; lane++)
        for (gsize row = 0; row < turbo->length; row++, step++)
            if (step >= turbo->n_lead_in)
                labels[step - turbo->n_lead_in] = side->decisions[row * DP_LANES + lane];
    free (side->likelihoods);
    free (side->extrinsic);
    free (side->decisions);
    free (side->alpha);
    free (side->betas);
}

static void
fetch_priors (guint32 *restrict priors, const guint32 *extrinsic, const guint32 *partners,
              gsize n_rows, gsize n_words)
{
    for (gsize row = 0; row < n_rows; row++, partners += DP_LANES) {
        for (gsize i = 0; i < n_words; i++, priors += DP_LANES) {
#pragma GCC unroll 16
            for (gsize lane = 0; lane < DP_LANES; lane++)
                priors[lane] = extrinsic[partners[lane] + i * DP_LANES];
        }
    }
}

/* Runs one encoder's half of an iteration, and returns the doubt. */
static double
run_side (const Decoder *decoder, guint which)
{
    const DpTurbo *turbo = decoder->turbo;
    const Side *side = &decoder->sides[which];
    gsize n_values = (gsize) turbo->trellis.n_states * DP_LANES;
    gsize n_inputs = turbo->trellis.n_inputs, n_words = DP_SCORE_WORDS (n_inputs);
    float *alpha = decoder->doubt + DP_LANES, *beta = alpha + n_values;
    float first_beta[DP_CONSTITUENT_MAX_STATES * DP_LANES];
    double doubt = 0;

    memset (decoder->doubt, 0, DP_LANES * sizeof (float));
    memcpy (alpha, side->alpha, n_values * sizeof (float));
    for (gsize window = 0; window < turbo->n_windows; window++) {
        gsize row = window * turbo->length / turbo->n_windows, slot = row * DP_LANES;
        const DpConstituentBatch batch = {
            .trellis = &turbo->trellis,
            .length = (window + 1) * turbo->length / turbo->n_windows - row,
            .likelihoods = side->likelihoods + slot * DP_SCORE_WORDS (2 * n_inputs),
            .priors = decoder->priors,
            .extrinsic = side->extrinsic + slot * n_words,
            .decisions = side->decisions + slot,
            .alpha = alpha,
            .beta = beta,
            .doubt = decoder->doubt,
            .scratch = decoder->scratch,
        };

        fetch_priors (decoder->priors, decoder->sides[!which].extrinsic,
                      turbo->partners[which] + slot, batch.length, n_words);
        memcpy (beta, side->betas + window * n_values, n_values * sizeof (float));
        dp_kernels ()->constituent (&batch);
        memcpy (window ? side->betas + (window - 1) * n_values : first_beta, beta,
                n_values * sizeof (float));
    }
    /* One stretch ends where the next begins. */
    for (gsize i = 0; i < n_values; i++) {
        if (i % DP_LANES == 0)
            continue;
        side->alpha[i] = alpha[i - 1];
        side->betas[(turbo->n_windows - 1) * n_values + i - 1] = first_beta[i];
    }
    for (gsize lane = 0; lane < DP_LANES; lane++)
        doubt += decoder->doubt[lane];
    return doubt;
}

/* Returns the doubt that is left. A side's parities are known only to itself, so both count. */
static double
iterate (const Decoder *decoder, guint max_iterations, guint *iterations)
{
    double doubts[2] = {INFINITY, INFINITY}, doubt = INFINITY, milestone = INFINITY;
    guint64 mode = dp_denormals_flush ();
    guint n_halves = 0, n_idle = 0;

    while (doubt > DOUBT_TO_STOP && n_idle < 2 * PATIENCE && n_halves / 2 < max_iterations) {
        doubts[n_halves % 2] = run_side (decoder, n_halves % 2);
        doubt = MAX (doubts[0], doubts[1]);
        n_halves++;
        n_idle++;
        if (doubt < PROGRESS * milestone) {
            milestone = doubt;
            n_idle = 0;
        }
    }
    dp_denormals_restore (mode);
    *iterations = (n_halves + 1) / 2;
    return doubt;
}

gboolean
dp_turbo_decode (const DpTurbo *turbo, const DpTurboSide sides[2], guint max_iterations,
                 guint *iterations)
{
    gsize n_states = turbo->trellis.n_states, n_inputs = turbo->trellis.n_inputs;
    Decoder decoder = {
        .turbo = turbo,
        .priors = words_new (DP_SCORE_WORDS (n_inputs) * WINDOW_STEPS * DP_LANES),
        .doubt = dp_floats_new ((1 + 2 * n_states) * DP_LANES),
        .scratch = dp_floats_new ((n_states + 2 * n_inputs) * (WINDOW_STEPS + 1) * DP_LANES),
    };

    for (guint i = 0; i < 2; i++)
        side_init (&decoder.sides[i], turbo, sides[i].scores);
    double doubt = iterate (&decoder, max_iterations, iterations);

    for (guint i = 0; i < 2; i++)
        side_finish (&decoder.sides[i], turbo, sides[i].labels);
    free (decoder.priors);
    free (decoder.doubt);
    free (decoder.scratch);
    return doubt < DOUBT_IF_SETTLED;
}
