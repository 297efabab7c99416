#include "code/tcq/detector.h"

#include <stdlib.h>

#define WARMUP_TURNS 12
#define WINDOW_STEPS 1024 /* when lanes are states */
/* When lanes are segments, long ones waste less on warm-ups, and short ones give the decoder more
 * spans, which saves iterations. */
#define MIN_SEGMENT_STEPS 128
#define MAX_SEGMENT_STEPS 384
#define MAX_SEGMENT_ALPHAS (1 << 19) /* bounds the history of a large trellis */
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
    guint n_stretches, checks_per_step;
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
    gsize per_step = self->checks_per_step;
    const float *factors = self->noise_factors;
    float usual = self->precision;

    for (gsize i = 0; i < lead; i++) {
        received[i] = 0;
        precision[i] = MAX_PRECISION;
    }
    for (gsize i = 0; i < per_step * lead; i++)
        prior[i] = 1;
    memcpy (received + lead, self->received + from, count * sizeof (float));
    memcpy (prior + per_step * lead, block_prior + per_step * from,
            per_step * count * sizeof (float));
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
        received[i] = precision[i] = 0;
    for (gsize i = per_step * (lead + count); i < per_step * size; i++)
        prior[i] = 0;
}

static void
detect (DpDetector *detector, gsize first, gsize count, const float *block_prior, float *extrinsic)
{
    const Detector *self = (const Detector *) detector;
    DpTcqBatch batch = self->batch;
    gsize per_step = self->checks_per_step;
    gsize size = round_up (detector->span / per_step + 2 * batch.warmup + DP_LANES, DP_LANES);
    float *buffer = g_async_queue_try_pop (self->buffers);
    guint64 mode = dp_denormals_flush ();

    if (!buffer)
        buffer = dp_floats_new ((2 + 2 * per_step) * size +
                                self->n_stretches * dp_tcq_scratch_floats (&batch));
    batch.received = buffer;
    batch.precision = buffer + size;
    batch.prior = buffer + 2 * size;
    batch.extrinsic = buffer + (2 + per_step) * size;
    batch.scratch = buffer + (2 + 2 * per_step) * size;

    for (gsize last = first + count; first < last; first += detector->span) {
        gsize end = MIN (first + detector->span, last);

        fill_inputs (self, first / per_step, end / per_step, size, block_prior, buffer,
                     buffer + size, buffer + 2 * size);
        if (per_step == 2)
            self->kernels->tcq_four_by_segments (&batch);
        else if (self->n_stretches == 1)
            self->kernels->tcq_by_states (&batch);
        else
            self->kernels->tcq_by_segments (&batch);
        memcpy (extrinsic + first, batch.extrinsic, (end - first) * sizeof (float));
    }
    dp_denormals_restore (mode);
    g_async_queue_push (self->buffers, buffer);
}

DpDetector *
dp_tcq_detector_new (const DpTcq *tcq, const float shifts[4], gsize n, const float *received,
                     const DpDecodeSettings *settings)
{
    guint memory = tcq->shape.memory, checks_per_step = dp_checks_per_sample (shifts);
    gboolean by_segments = checks_per_step == 2 || memory < MIN_MEMORY_BY_STATES ||
                           (memory <= MAX_MEMORY_BY_SEGMENTS && n >= MIN_LENGTH_BY_SEGMENTS);
    guint n_stretches = by_segments ? DP_LANES : 1;
    gsize longest = CLAMP (MAX_SEGMENT_ALPHAS >> memory, MIN_SEGMENT_STEPS, MAX_SEGMENT_STEPS);
    gsize segment = CLAMP (n / DP_LANES / WANTED_SPANS + 1, MIN_SEGMENT_STEPS, longest);
    gsize n_spans = (n - 1) / (by_segments ? DP_LANES * segment : WINDOW_STEPS) + 1;
    gsize length = round_up ((n - 1) / (n_spans * n_stretches) + 1, memory);
    Detector *self = g_new (Detector, 1);

    *self = (Detector){
        .parent = {.detect = detect, .span = length * n_stretches * checks_per_step},
        .kernels = dp_kernels (),
        .batch = {.memory = memory,
                  .labels = tcq->ring_labels,
                  .shift = shifts[1],
                  .more_shifts = {shifts[2], shifts[3]},
                  .warmup = (gsize) WARMUP_TURNS * memory,
                  .length = length},
        .n_stretches = n_stretches,
        .checks_per_step = checks_per_step,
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
