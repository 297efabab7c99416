#include "code/turbo.h"

#include "dsp/kernels.h"

#include <math.h>

/* Doubt is the number of wrong inputs that a decoder expects of itself. */
#define DOUBT_TO_STOP 0.02
#define DOUBT_IF_SETTLED 0.5
/* Decoding has stalled when doubt has not fallen to this share in so many iterations. */
#define PROGRESS 0.99
#define PATIENCE 8
/* No input is ever ruled out, so that a float's range holds what BCJR multiplies. */
#define LEAST_BELIEF 1e-9F

#define MAX_INPUTS 8
/* These functions are inlined where the number of inputs is a constant. */
#define SPECIALIZED static inline __attribute__ ((always_inline))
#define UNROLLED _Pragma ("GCC unroll 16")

typedef struct {
    const DpTurbo *turbo;
    float *beliefs;             /* [first side's step][input]: what the last side to run learned */
    float *metrics, *extrinsic; /* [step][label], for BCJR */
} Decoder;

SPECIALIZED void
apply_priors (float *restrict metrics, const float *likelihoods, const float *priors,
              gsize n_inputs)
{
    UNROLLED
    for (gsize label = 0; label < 2 * n_inputs; label++)
        metrics[label] = likelihoods[label] * priors[label / 2];
}

/* Replaces one step's @beliefs, which were its priors, and decides its label. Returns its doubt. */
SPECIALIZED float
renew_beliefs (float *restrict beliefs, const float *likelihoods, const float *extrinsic,
               gsize n_inputs, guint8 *label)
{
    float news[MAX_INPUTS], news_total = 0, total = 0, most = 0;
    gsize best = 0;

    UNROLLED
    for (gsize i = 0; i < n_inputs; i++) {
        news[i] =
            likelihoods[2 * i] * extrinsic[2 * i] + likelihoods[2 * i + 1] * extrinsic[2 * i + 1];
        news_total += news[i];
    }
    float scale = 1 / MAX (news_total, G_MINFLOAT);

    UNROLLED
    for (gsize i = 0; i < n_inputs; i++) {
        float belief = news[i] * scale + LEAST_BELIEF;
        float posterior = belief * beliefs[i];

        beliefs[i] = belief;
        total += posterior;
        best += (posterior > most) * (2 * i - best);
        most = MAX (most, posterior);
    }
    *label =
        best + (likelihoods[best + 1] * extrinsic[best + 1] > likelihoods[best] * extrinsic[best]);
    return (total - most) / total;
}

SPECIALIZED double
run_side_of (const Decoder *decoder, const DpTurboSide *side, const guint32 *order, gsize n_inputs)
{
    const DpTurbo *turbo = decoder->turbo;
    const DpTrellisRun run = {turbo->n_steps, 0, DP_ANY_STATE, side->warmup, turbo->n_threads};
    const float *likelihoods = side->likelihoods;
    float *beliefs = decoder->beliefs, *metrics = decoder->metrics, *extrinsic = decoder->extrinsic;
    gsize n_labels = 2 * n_inputs;
    double doubt = 0;

    for (gsize step = 0; step < run.n_steps; step++)
        apply_priors (metrics + step * n_labels, likelihoods + step * n_labels,
                      beliefs + (order ? order[step] : step) * n_inputs, n_inputs);
    dp_trellis_bcjr (turbo->trellis, &run, metrics, extrinsic);
    for (gsize step = 0; step < run.n_steps; step++)
        doubt += renew_beliefs (beliefs + (order ? order[step] : step) * n_inputs,
                                likelihoods + step * n_labels, extrinsic + step * n_labels,
                                n_inputs, &side->labels[step]);
    return doubt;
}

/* Half an iteration; returns the doubt. @order is NULL for the first side. */
static double
run_side (const Decoder *decoder, const DpTurboSide *side, const guint32 *order)
{
    switch (decoder->turbo->trellis->n_inputs) {
    case 2:
        return run_side_of (decoder, side, order, 2);
    case 4:
        return run_side_of (decoder, side, order, 4);
    default:
        return run_side_of (decoder, side, order, MAX_INPUTS);
    }
}

gboolean
dp_turbo_decode (const DpTurbo *turbo, const DpTurboSide sides[2], guint *iterations)
{
    gsize n_beliefs = turbo->n_steps * turbo->trellis->n_inputs;
    g_autofree float *beliefs = g_new (float, n_beliefs);
    g_autofree float *metrics = g_new (float, 2 * n_beliefs);
    g_autofree float *extrinsic = g_new (float, 2 * n_beliefs);
    const Decoder decoder = {turbo, beliefs, metrics, extrinsic};
    double doubts[2] = {INFINITY, INFINITY}, doubt = INFINITY, milestone = INFINITY;
    guint64 mode = dp_denormals_flush ();
    guint n_halves = 0, n_idle = 0;

    for (gsize i = 0; i < n_beliefs; i++)
        beliefs[i] = 1;
    while (n_halves / 2 < turbo->max_iterations && n_idle < 2 * PATIENCE && doubt > DOUBT_TO_STOP) {
        guint which = n_halves++ % 2;

        doubts[which] = run_side (&decoder, &sides[which], which ? turbo->order : NULL);
        doubt = MAX (doubts[0], doubts[1]);
        n_idle++;
        if (doubt < PROGRESS * milestone) {
            milestone = doubt;
            n_idle = 0;
        }
    }
    dp_denormals_restore (mode);
    *iterations = (n_halves + 1) / 2;
    return doubt < DOUBT_IF_SETTLED;
}
