#include "code/tcq-detector.h"

#include "dsp/kernels.h"

#include <stdlib.h>

#define WARMUP_PER_BIT 12
#define SEGMENT_STEPS 256 /* when lanes are segments */
#define WINDOW_STEPS 1024 /* when lanes are states */
#define MIN_MEMORY_BY_STATES 4
#define MAX_MEMORY_BY_SEGMENTS 6
#define MIN_LENGTH_BY_SEGMENTS 12000
#define MAX_PRECISION 1e4F

typedef struct {
    DpDetector parent;
    DpTcqBatch batch; /* without its arrays */
    guint n_lanes;
    gsize n;
    const float *received, *noise_factors;
    float precision;
    GAsyncQueue *buffers; /* those that no thread is using */
} Detector;

static gsize
round_up (gsize steps)
{
    return (steps + DP_LANES - 1) / DP_LANES * DP_LANES;
}

/* Copies what a lane sees from step @origin on. Before the block come zeros, known for sure, which
 * lead to the starting state; after it comes nothing. */
static void
fill_lane (const Detector *self, gssize origin, gsize n_steps, const float *block_prior,
           float *received, float *precision, float *prior)
{
    for (gsize step = 0, at = 0; step < n_steps; step++, at += self->n_lanes) {
        gssize i = origin + (gssize) step;
        if (G_LIKELY ((gsize) i < self->n)) {
            received[at] = self->received[i];
            prior[at] = block_prior[i];
            precision[at] = self->noise_factors
                                ? MIN (self->precision / self->noise_factors[i], MAX_PRECISION)
                                : self->precision;
        } else {
            received[at] = 0;
            prior[at] = i < 0 ? 1 : 0;
            precision[at] = i < 0 ? MAX_PRECISION : 0;
        }
    }
}

static void
detect (DpDetector *detector, gsize first, gsize count, const float *block_prior, float *extrinsic)
{
    const Detector *self = (const Detector *) detector;
    DpTcqBatch batch = self->batch;
    gsize n_steps = batch.length + 2 * batch.warmup, size = n_steps * self->n_lanes;
    float *buffer = g_async_queue_try_pop (self->buffers);
    guint64 mode = dp_denormals_flush ();

    if (!buffer)
        buffer = dp_floats_new (4 * size + self->n_lanes * dp_tcq_scratch_floats (batch.memory,
                                                                                  batch.warmup,
                                                                                  batch.length));
    batch.received = buffer;
    batch.precision = buffer + size;
    batch.prior = buffer + 2 * size;
    batch.extrinsic = buffer + 3 * size;
    batch.scratch = buffer + 4 * size;

    for (gsize end = first + count; first < end; first += detector->span) {
        for (guint lane = 0; lane < self->n_lanes; lane++)
            fill_lane (self, (gssize) (first + lane * batch.length) - (gssize) batch.warmup,
                       n_steps, block_prior, buffer + lane, buffer + size + lane,
                       buffer + 2 * size + lane);
        if (self->n_lanes == 1)
            dp_kernels ()->tcq_by_states (&batch);
        else
            dp_kernels ()->tcq_by_segments (&batch);
        for (guint lane = 0; lane < self->n_lanes; lane++) {
            gsize start = first + lane * batch.length;
            for (gsize i = start; i < MIN (start + batch.length, end); i++)
                extrinsic[i] = batch.extrinsic[(i - start) * self->n_lanes + lane];
        }
    }
    dp_denormals_restore (mode);
    g_async_queue_push (self->buffers, buffer);
}

DpDetector *
dp_tcq_detector_new (const DpTcq *tcq, float shift, gsize n, const float *received,
                     const DpDecodeSettings *settings)
{
    guint memory = tcq->shape.memory;
    gboolean by_segments = memory < MIN_MEMORY_BY_STATES ||
                           (memory <= MAX_MEMORY_BY_SEGMENTS && n >= MIN_LENGTH_BY_SEGMENTS);
    guint n_lanes = by_segments ? DP_LANES : 1;
    gsize n_spans = (n - 1) / (by_segments ? DP_LANES * SEGMENT_STEPS : WINDOW_STEPS) + 1;
    gsize length = round_up ((n - 1) / (n_spans * n_lanes) + 1);
    Detector *self = g_new (Detector, 1);

    *self = (Detector){
        .parent = {.detect = detect, .span = length * n_lanes},
        .batch = {.memory = memory,
                  .labels = tcq->ring_labels,
                  .shift = shift,
                  .warmup = round_up ((gsize) WARMUP_PER_BIT * memory),
                  .length = length},
        .n_lanes = n_lanes,
        .n = n,
        .received = received,
        .noise_factors = settings->noise_factors,
        .precision = MIN (0.5F / settings->noise_variance, MAX_PRECISION),
        .buffers = g_async_queue_new_full (free),
    };
    return &self->parent;
}

void
dp_tcq_detector_free (DpDetector *detector)
{
    g_async_queue_unref (((Detector *) detector)->buffers);
    g_free (detector);
}
