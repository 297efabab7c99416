#include "code/tcq/tcq.h"

#include <math.h>

/* Starting in a fixed state costs about as much as this many more samples, per bit of memory. */
#define START_COST_SAMPLES 0.5

/* From 64 to 2048 states these are table I of the paper, and below that Ungerboeck's codes. The
 * last two are from dirtypaper design trellis, with --states 4096 --tries 1 --probe 200000, and
 * with --states 8192 --tries 27 --probe 100000. */
static const DpTcqShape shapes[] = {
    {2, 05, 02, 0.99},          {3, 013, 04, 1.08},          {4, 023, 04, 1.15},
    {5, 045, 010, 1.21},        {6, 0127, 042, 1.2698},      {7, 0233, 0156, 1.3083},
    {8, 0625, 0242, 1.3428},    {9, 01047, 0702, 1.3662},    {10, 02463, 01022, 1.3863},
    {11, 04261, 03426, 1.4032}, {12, 010533, 06246, 1.4142}, {13, 030537, 015302, 1.4260},
};

const DpTcqShape *
dp_tcq_shape (guint memory)
{
    g_assert (memory >= DP_TCQ_MIN_MEMORY && memory <= DP_TCQ_MAX_MEMORY);
    return &shapes[memory - DP_TCQ_MIN_MEMORY];
}

double
dp_tcq_mse (const DpTcqShape *shape, gsize n)
{
    /* The volume per sample is 2, for which a scalar quantizer's error is 1/3. */
    return pow (10, -shape->granular_gain_db / 10) / 3 *
           (1 + START_COST_SAMPLES * shape->memory / (double) n);
}

static guint
subset (const DpTcqShape *shape, guint reg)
{
    return 2 * __builtin_parity (reg & shape->h0) + __builtin_parity (reg & shape->h1);
}

/* Returns the subset of the branch on which the new bit equals the one that it overwrites. */
static guint
ring_subset (const DpTcqShape *shape, guint place, guint position)
{
    guint reg = 0;

    for (guint age = 1; age < shape->memory; age++)
        reg |= (position >> (place + shape->memory - age) % shape->memory & 1) << age;
    return subset (shape, reg);
}

DpTcq *
dp_tcq_new (const DpTcqShape *shape)
{
    guint n_states = 1U << shape->memory;
    DpTcq *tcq = g_new (DpTcq, 1);

    g_assert (subset (shape, 1) == 2 && subset (shape, n_states) == 2);
    tcq->shape = *shape;
    tcq->trellis = dp_trellis_new_convolutional (shape->memory, (guint[]){shape->h1, shape->h0}, 2);
    tcq->ring_labels = g_malloc ((gsize) shape->memory * n_states);
    for (guint i = 0; i < shape->memory * n_states; i++)
        tcq->ring_labels[i] = ring_subset (shape, i / n_states, i % n_states);
    return tcq;
}

void
dp_tcq_free (DpTcq *tcq)
{
    if (!tcq)
        return;
    dp_trellis_free (tcq->trellis);
    g_free (tcq->ring_labels);
    g_free (tcq);
}

typedef struct {
    const guint8 *bits;
    float shift;
    const float *target, *weights;
} Search;

static inline float
nearest_point (const Search *search, gsize i, guint label)
{
    float base = (float) label + (search->bits ? search->shift * search->bits[i] : 0);
    float periods = (search->target[i] - base) / DP_TCQ_PERIOD;

    /* Adding and removing this constant rounds to an integer. */
    return base + DP_TCQ_PERIOD * ((periods + 0x1.8p23F) - 0x1.8p23F);
}

static void
squared_errors (gsize first, gsize count, float *costs, gconstpointer data)
{
    const Search search = *(const Search *) data;

    for (gsize i = first; i < first + count; i++, costs += 4) {
        float weight = search.weights ? search.weights[i] : 1;
#pragma omp simd
        for (guint label = 0; label < 4; label++) {
            float error = nearest_point (&search, i, label) - search.target[i];
            costs[label] = weight * error * error;
        }
    }
}

void
dp_tcq_quantize (const DpTcq *tcq, gsize n, const guint8 *bits, float shift, const float *target,
                 const float *weights, float *point)
{
    Search search = {bits, shift, target, weights};
    DpTrellisRun run = {.n_steps = n, .start_state = 0};
    g_autofree guint16 *labels = g_new (guint16, n);

    dp_trellis_viterbi (tcq->trellis, &run, squared_errors, &search, NULL, labels);
    for (gsize i = 0; i < n; i++)
        point[i] = nearest_point (&search, i, labels[i]);
}
