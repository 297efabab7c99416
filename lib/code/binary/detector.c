/* A received bit is the sum of the quantizer's bit, the graph's and the noise. So a soft bit on
 * either of the first two is the channel's times one on the other. */
#include "code/binary/detector.h"

#include <math.h>

#define MIN_FLIP_RATE 1e-3F
/* BCJR has no more to give once its bits are this sure, on average. */
#define SOLVED 0.99995

typedef struct {
    DpAccumulator parent;
    const DpBinaryInner *inner;
    guint n_threads;
    gboolean solved;
    float *channel, *prior, *extrinsic; /* by position; the last two are on the quantizer's bit */
    float *evidence;                    /* the accumulator's, which BCJR gives */
    float values[];                     /* holds those four, and the belief */
} Detector;

static void
run_bcjr (DpDetector *detector, guint iteration)
{
    Detector *self = (Detector *) detector;
    const DpBinaryInner *inner = self->inner;
    double certainty = 0;

    if (self->solved || iteration % inner->iterations_per_round)
        return;
    for (gsize check = 0; check < inner->n_checks; check++) {
        guint32 at = inner->positions[check];
        if (at != DP_NOT_SENT)
            self->prior[at] = self->channel[at] * self->parent.belief[check];
    }
    dp_binary_quantizer_detect (inner->quantizer, self->prior, self->extrinsic, self->n_threads);
    for (gsize check = 0; check < inner->n_checks; check++) {
        guint32 at = inner->positions[check];
        if (at != DP_NOT_SENT)
            self->evidence[check] = self->channel[at] * self->extrinsic[at];
    }
    for (gsize i = 0; i < inner->n; i++)
        certainty += fabsf (self->extrinsic[i]);
    self->solved = certainty > SOLVED * (double) inner->n;
}

DpAccumulator *
dp_binary_detector_new (const DpBinaryInner *inner, const float *received,
                        const DpDecodeSettings *settings)
{
    float reliability = 1 - 2 * CLAMP (settings->noise_variance, MIN_FLIP_RATE, 0.5F);
    gsize n = inner->n;
    Detector *self = g_malloc0 (sizeof *self + (3 * n + 2 * inner->n_checks) * sizeof (float));
    float *values = self->values;

    *self = (Detector){
        .parent = dp_accumulator_make (inner->n_checks, inner->n_systematic, values + 3 * n,
                                       values + 3 * n + inner->n_checks),
        .inner = inner,
        .n_threads = settings->n_threads,
        .channel = values,
        .prior = values + n,
        .extrinsic = values + 2 * n,
        .evidence = values + 3 * n,
    };
    self->parent.parent.prepare = run_bcjr;
    for (gsize i = 0; i < n; i++)
        self->channel[i] = self->prior[i] = (1 - 2 * received[i]) * reliability;
    return &self->parent;
}
