#include "code/tcq-detector.h"

#include <stdlib.h>

#define WARMUP_TURNS 12
#define WINDOW_STEPS 1024 /* when lanes are states */
/* When lanes are segments, long ones waste less on warm-ups, and short ones give the decoder more
 * spans, which saves iterations. */
#define MIN_SEGMENT_STEPS 128
#define MAX_SEGMENT_STEPS 384
#define WANTED_SPANS 8
#define MIN_MEMORY_BY_STATES 5
#define MAX_MEMORY_BY_SEGMENTS 6
#define MIN_LENGTH_BY_SEGMENTS 7000
#define MAX_PRECISION 1e4F

G_STATIC_ASSERT (DP_TCQ_MAX_MEMORY <= DP_TCQ_KERNEL_BITS);

typedef struct {
    DpDetector parent;
    const DpKernels *kernels;
    DpTcqBatch batch; /* without its arrays */
    guint n_stretches;
    gsize n;
    const float *received, *noise_factors;
    float precision;
    GAsyncQueue *buffers; /* those that no thread is using */
} Detector;

static gsize
round_up (gsize value, gsize unit)
{
    return (value + unit - 1) / unit * unit;
}

/* Copies the inputs for the steps from @first to @end, with a warm-up on either side, and pads them
 * to @size. Before the block come zeros, known for sure, which lead to the starting state; after
 * it comes nothing. */
static void
fill_inputs (const Detector *self, gsize first, gsize end, gsize size, const float *block_prior,
             float *received, float *precision, float *prior)
{
    gsize warmup = self->batch.warmup, from = first - MIN (first, warmup);
    gsize lead = warmup - (first - from), count = MIN (end + warmup, self->n) - from;
    const float *factors = self->noise_factors;
    float usual = self->precision;

    for (gsize i = 0; i < lead; i++) {
        received[i] = 0;
        precision[i] = MAX_PRECISION;
        prior[i] = 1;
    }
    memcpy (received + lead, self->received + from, count * sizeof (float));
    memcpy (prior + lead, block_prior + from, count * sizeof (float));
    if (factors) {
#pragma omp simd
        for (gsize i = 0; i < count; i++)
            precision[lead + i] = MIN (usual / factors[from + i], MAX_PRECISION);
    } else {
#pragma omp simd
        for (gsize i = 0; i < count; i++)
            precision[lead + i] = usual;
    }
    for (gsize i = lead + count; i < size; i++)
        received[i] = precision[i] = prior[i] = 0;
}

static void
detect (DpDetector *detector, gsize first, gsize count, const float *block_prior, float *extrinsic)
{
    const Detector *self = (const Detector *) detector;
    DpTcqBatch batch = self->batch;
    gsize size = round_up (detector->span + 2 * batch.warmup + DP_LANES, DP_LANES);
    float *buffer = g_async_queue_try_pop (self->buffers);
    guint64 mode = dp_denormals_flush ();

    if (!buffer)
        buffer = dp_floats_new (4 * size + self->n_stretches * dp_tcq_scratch_floats (&batch));
    batch.received = buffer;
    batch.precision = buffer + size;
    batch.prior = buffer + 2 * size;
    batch.extrinsic = buffer + 3 * size;
    batch.scratch = buffer + 4 * size;

    for (gsize last = first + count; first < last; first += detector->span) {
        gsize end = MIN (first + detector->span, last);

        fill_inputs (self, first, end, size, block_prior, buffer, buffer + size, buffer + 2 * size);
        if (self->n_stretches == 1)
            self->kernels->tcq_by_states (&batch);
        else
            self->kernels->tcq_by_segments (&batch);
        memcpy (extrinsic + first, batch.extrinsic, (end - first) * sizeof (float));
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
    guint n_stretches = by_segments ? DP_LANES : 1;
    gsize segment = CLAMP (n / DP_LANES / WANTED_SPANS + 1, MIN_SEGMENT_STEPS, MAX_SEGMENT_STEPS);
    gsize n_spans = (n - 1) / (by_segments ? DP_LANES * segment : WINDOW_STEPS) + 1;
    gsize length = round_up ((n - 1) / (n_spans * n_stretches) + 1, memory);
    Detector *self = g_new (Detector, 1);

    *self = (Detector){
        .parent = {.detect = detect, .span = length * n_stretches},
        .kernels = dp_kernels (),
        .batch = {.memory = memory,
                  .labels = tcq->ring_labels,
                  .shift = shift,
                  .warmup = (gsize) WARMUP_TURNS * memory,
                  .length = length},
        .n_stretches = n_stretches,
        .n = n,
        .received = received,
        .noise_factors = settings->noise_factors,
        .precision = MIN (0.5F / settings->noise_variance, MAX_PRECISION),
        .buffers = g_async_queue_new_full (free),
    };
    return &self->parent;
}

void
dp_tcq_detector_set_kernels (DpDetector *detector, const DpKernels *kernels)
{
    ((Detector *) detector)->kernels = kernels;
}

void
dp_tcq_detector_free (DpDetector *detector)
{
    g_async_queue_unref (((Detector *) detector)->buffers);
    g_free (detector);
}
