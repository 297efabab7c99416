/* A received bit is the sum of the quantizer's bit, the graph's and the noise. So a soft bit on
 * either of the first two is the channel's times one on the other. */
#include "code/binary/detector.h"

#include "dsp/kernels.h"

#include <math.h>

#define MIN_FLIP_RATE 1e-3F
#define MAX_SPAN 1024
#define MIN_SPANS 8
#define WARMUP 48
/* BCJR has no more to give once its bits are this sure, on average. */
#define SOLVED 0.99995

typedef struct {
    DpDetector parent;
    const DpBinaryInner *inner;
    guint n_threads;
    gboolean solved;
    float *channel, *prior, *extrinsic; /* by position; the last two are on the quantizer's bit */
    float *evidence, *belief;           /* by check: on its bit, from BCJR and from the graph */
    float values[];                     /* holds those five */
} Detector;

/* Combines two independent soft bits about the same bit. */
static inline float
combine (float a, float b)
{
    return (a + b) / (1 + a * b);
}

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
            self->prior[at] = self->channel[at] * self->belief[check];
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

/* Runs forward and backward along the accumulator. Both recursions wait on a division, so they
 * share a loop. No divisor is zero, because evidence from the channel is never certain. */
static void
run_accumulator (const Detector *self, gsize first, gsize end, const float *prior, float *extrinsic)
{
    gsize start = self->inner->n_systematic, count = end - first;
    gsize from = MAX (first, start + WARMUP) - WARMUP;
    gsize to = MIN (end + WARMUP, self->inner->n_checks);
    const float *evidence = self->evidence;
    /* The forward message is about the bit before a check's own, the backward one about its own. */
    float before[MAX_SPAN] = {0}, after[MAX_SPAN] = {0};
    float forward = from == start ? 1 : 0, backward = 0;

    for (gsize i = from; i < first; i++)
        forward = combine (forward * prior[i], evidence[i]);
    for (gsize i = to; i-- > end;)
        backward = combine (backward, evidence[i]) * prior[i];
    for (gsize up = first, down = end - 1; up < end; up++, down--) {
        before[up - first] = forward;
        after[down - first] = backward;
        forward = combine (forward * prior[up], evidence[up]);
        backward = combine (backward, evidence[down]) * prior[down];
    }
#pragma omp simd
    for (gsize i = 0; i < count; i++) {
        extrinsic[first + i] = before[i] * combine (after[i], evidence[first + i]);
        self->belief[first + i] = combine (before[i] * prior[first + i], after[i] * DP_SOFT_LIMIT);
    }
}

static void
detect (DpDetector *detector, gsize first, gsize count, const float *prior, float *extrinsic)
{
    const Detector *self = (const Detector *) detector;
    gsize end = first + count;

    for (; first < MIN (end, self->inner->n_systematic); first++) {
        extrinsic[first] = self->evidence[first];
        self->belief[first] = prior[first];
    }
    if (first < end)
        run_accumulator (self, first, end, prior, extrinsic);
}

DpDetector *
dp_binary_detector_new (const DpBinaryInner *inner, const float *received,
                        const DpDecodeSettings *settings)
{
    float reliability = 1 - 2 * CLAMP (settings->noise_variance, MIN_FLIP_RATE, 0.5F);
    gsize n = inner->n, span = CLAMP (inner->n_checks / MIN_SPANS, WARMUP, MAX_SPAN);
    Detector *self = g_malloc0 (sizeof *self + (3 * n + 2 * inner->n_checks) * sizeof (float));
    float *values = self->values;

    *self = (Detector){
        .parent = {.detect = detect, .span = span, .prepare = run_bcjr},
        .inner = inner,
        .n_threads = settings->n_threads,
        .channel = values,
        .prior = values + n,
        .extrinsic = values + 2 * n,
        .evidence = values + 3 * n,
        .belief = values + 3 * n + inner->n_checks,
    };
    for (gsize i = 0; i < n; i++)
        self->channel[i] = self->prior[i] = (1 - 2 * received[i]) * reliability;
    return &self->parent;
}
