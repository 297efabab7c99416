#include "code/graph/accumulator.h"

#include "dsp/kernels.h"

#define MAX_SPAN 1024
#define MIN_SPANS 8
#define WARMUP 48

/* Combines two independent soft bits about the same bit. */
static inline float
combine (float a, float b)
{
    return (a + b) / (1 + a * b);
}

/* Runs forward and backward along the accumulator. Both recursions wait on a division, so they
 * share a loop. No divisor is zero, because evidence from the channel is never certain. */
static void
run_accumulator (const DpAccumulator *self, gsize first, gsize end, const float *prior,
                 float *extrinsic)
{
    gsize start = self->n_systematic, count = end - first;
    gsize from = MAX (first, start + WARMUP) - WARMUP;
    gsize to = MIN (end + WARMUP, self->n_checks);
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
    const DpAccumulator *self = (const DpAccumulator *) detector;
    gsize end = first + count;

    for (; first < MIN (end, self->n_systematic); first++) {
        extrinsic[first] = self->evidence[first];
        self->belief[first] = prior[first];
    }
    if (first < end)
        run_accumulator (self, first, end, prior, extrinsic);
}

DpAccumulator
dp_accumulator_make (gsize n_checks, gsize n_systematic, const float *evidence, float *belief)
{
    DpDetector parent = {.detect = detect, .span = CLAMP (n_checks / MIN_SPANS, WARMUP, MAX_SPAN)};

    return (DpAccumulator){parent, n_checks, n_systematic, evidence, belief};
}

void
dp_accumulator_encode (const DpGraph *graph, gsize n_systematic, const guint8 *bits, guint8 *coded)
{
    dp_graph_encode (graph, bits, coded);
    dp_accumulate (coded + n_systematic, graph->n - n_systematic);
}
