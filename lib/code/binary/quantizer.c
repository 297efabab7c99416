#include "code/binary/quantizer.h"

#include "base/parallel.h"
#include "dsp/kernels.h"

/* BCJR's tables have a value for each label, so they are made for a chunk of steps at a time. */
#define CHUNK_STEPS 4096
#define OVERLAP_PER_BIT 14

struct DpBinaryQuantizer {
    DpTrellis *trellis; /* bit g of a label is the output of generator g */
    guint memory, n_generators;
    gsize n_steps, n;
};

const DpBinaryShape *
dp_binary_shape (guint memory)
{
    /* Each list starts with a good code of rate 1/2. The last is that of Kyung and Wang. */
    static const DpBinaryShape shapes[] = {
        {6, {0133, 0171, 0165, 0117, 0135, 0157}},
        {8, {0561, 0753, 0715, 0637, 0471, 0557, 0663, 0711}},
        {10, {02565, 02747, 03311, 03723, 02373, 02675, 03271, 02473}},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++)
        if (shapes[i].memory == memory)
            return &shapes[i];
    return NULL;
}

DpBinaryQuantizer *
dp_binary_quantizer_new (const DpBinaryShape *shape, gsize n_steps, gsize n)
{
    guint n_generators = 0;
    DpBinaryQuantizer *self = g_new (DpBinaryQuantizer, 1);

    while (n_generators < DP_MAX_GENERATORS && shape->generators[n_generators] &&
           n_generators * n_steps < n)
        n_generators++;
    DpTrellis *trellis =
        dp_trellis_new_convolutional (shape->memory, shape->generators, n_generators);
    *self = (DpBinaryQuantizer){trellis, shape->memory, n_generators, n_steps, n};
    return self;
}

void
dp_binary_quantizer_free (DpBinaryQuantizer *quantizer)
{
    if (quantizer)
        dp_trellis_free (quantizer->trellis);
    g_free (quantizer);
}

static gsize
first_position (const DpBinaryQuantizer *self, gsize step)
{
    return (guint64) step * self->n / self->n_steps;
}

void
dp_binary_quantizer_encode (const DpBinaryQuantizer *quantizer, const guint8 *inputs,
                            guint8 *codeword)
{
    for (gsize step = 0, state = 0, i = 0; step < quantizer->n_steps; step++) {
        DpBranch branch = quantizer->trellis->leaving[2 * state + inputs[step]];
        gsize end = first_position (quantizer, step + 1);

        for (guint g = 0; i < end; i++, g++)
            codeword[i] = branch.label >> g % quantizer->n_generators & 1;
        state = branch.to;
    }
}

typedef struct {
    const DpBinaryQuantizer *quantizer;
    const float *given; /* costs or priors */
    float *extrinsic;
    gsize n_chunks;
} Job;

static void
get_costs (gsize first, gsize count, float *table, gconstpointer data)
{
    const Job *job = data;
    guint n_generators = job->quantizer->n_generators;

    for (gsize step = first; step < first + count; step++, table += 1U << n_generators) {
        gsize start = first_position (job->quantizer, step);
        gsize end = first_position (job->quantizer, step + 1);

        table[0] = 0;
        for (guint g = 0; g < n_generators; g++) {
            gsize half = (gsize) 1 << g;
            float cost = 0;

            for (gsize i = start + g; i < end; i += n_generators)
                cost += job->given[i];
#pragma omp simd
            for (gsize label = 0; label < half; label++)
                table[half + label] = table[label] + cost;
        }
    }
}

void
dp_binary_quantizer_search (const DpBinaryQuantizer *quantizer, const float *costs, guint8 *inputs)
{
    DpTrellisRun run = {.n_steps = quantizer->n_steps};

    dp_trellis_viterbi (quantizer->trellis, &run, get_costs,
                        &(Job){.quantizer = quantizer, .given = costs}, inputs, NULL);
}

static void
get_likelihoods (const Job *job, gsize step, float *table)
{
    guint n_generators = job->quantizer->n_generators;
    gsize start = first_position (job->quantizer, step);
    gsize end = first_position (job->quantizer, step + 1);

    table[0] = 1;
    for (guint g = 0; g < n_generators; g++) {
        gsize half = (gsize) 1 << g;
        float zero = 1, one = 1;

        for (gsize i = start + g; i < end; i += n_generators) {
            zero *= 1 + job->given[i];
            one *= 1 - job->given[i];
        }
        float scale = 1 / (zero + one);
        zero *= scale;
        one *= scale;
#pragma omp simd
        for (gsize label = 0; label < half; label++) {
            table[half + label] = table[label] * one;
            table[label] *= zero;
        }
    }
}

/* Sums the labels' posteriors over one bit after another, from the highest, in @table. */
static void
put_extrinsic (const Job *job, gsize step, const float *likelihoods, float *table)
{
    guint n_generators = job->quantizer->n_generators;
    gsize start = first_position (job->quantizer, step);
    gsize end = first_position (job->quantizer, step + 1);

#pragma omp simd
    for (gsize label = 0; label < (gsize) 1 << n_generators; label++)
        table[label] *= likelihoods[label];
    for (guint g = n_generators; g-- > 0;) {
        gsize half = (gsize) 1 << g;
        float zero = 0, one = 0;

        for (gsize label = 0; label < half; label++) {
            zero += table[label];
            one += table[half + label];
            table[label] += table[half + label];
        }
        for (gsize i = start + g; i < end; i += n_generators) {
            float for_zero = zero * (1 - job->given[i]), for_one = one * (1 + job->given[i]);
            float total = for_zero + for_one;
            job->extrinsic[i] = total > 0 ? (for_zero - for_one) / total : 0;
        }
    }
}

static void
detect_chunk (gsize chunk, gpointer data)
{
    const Job *job = data;
    const DpBinaryQuantizer *self = job->quantizer;
    gsize overlap = (gsize) OVERLAP_PER_BIT * self->memory, n_labels = self->trellis->n_labels;
    gsize first = chunk * self->n_steps / job->n_chunks;
    gsize end = (chunk + 1) * self->n_steps / job->n_chunks;
    gsize origin = first - MIN (first, overlap);
    DpTrellisRun run = {
        .n_steps = MIN (end + overlap, self->n_steps) - origin,
        .start_state = origin ? DP_ANY_STATE : 0,
    };
    g_autofree float *likelihoods = g_new (float, 2 * run.n_steps * n_labels);
    float *results = likelihoods + run.n_steps * n_labels;
    guint64 mode = dp_denormals_flush ();

    for (gsize i = 0; i < run.n_steps; i++)
        get_likelihoods (job, origin + i, likelihoods + i * n_labels);
    dp_trellis_bcjr (self->trellis, &run, likelihoods, results);
    for (gsize i = first - origin; i < end - origin; i++)
        put_extrinsic (job, origin + i, likelihoods + i * n_labels, results + i * n_labels);
    dp_denormals_restore (mode);
}

void
dp_binary_quantizer_detect (const DpBinaryQuantizer *quantizer, const float *prior,
                            float *extrinsic, guint n_threads)
{
    Job job = {quantizer, prior, extrinsic, (quantizer->n_steps - 1) / CHUNK_STEPS + 1};

    dp_parallel_for (job.n_chunks, n_threads, detect_chunk, &job);
}
