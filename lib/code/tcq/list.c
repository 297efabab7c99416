/* On a short block, belief propagation mostly fails by stalling far from any codeword, although the
 * sent one is still much the likeliest. So it is run again and again from random biases, DP_LANES
 * attempts to a round. Each is reinforced: its decisions are fed back ever more strongly, which
 * drives it out of a stall and onto some codeword. The likely ones among those go to the check. */
#include "code/tcq/list.h"

#include "base/stream.h"

#include <math.h>
#include <stdlib.h>

/* The rounds times the checks, which fixes the time. Twice as much gains about 0.06 dB. */
#define WORK 60000
#define MAX_CHECKS 4000
#define ITERATIONS_PER_ROUND 12
#define ITERATIONS_PER_SCORE 4
/* These five lie on a broad optimum, found by simulation at 210 bits. */
#define MAX_BIAS 1.2F
#define MAX_REINFORCEMENT 0.25F
#define KEPT_SHARE 0.5F /* of the messages, from one round to the next */
#define STEP 0.8F
#define VARIANCE_FACTOR 0.95F
/* A codeword is offered unless all others together are likelier by more than these nats. Few wrong
 * ones get that far, so a block of noise costs hardly any checks. */
#define MOST_DEFICIT 8
/* As in the detector, an outlier cannot rule a path out. */
#define LEAST_LOG_LIKELIHOOD (-12.0F)
#define N_LABELS 4

typedef struct {
    const DpKernels *kernels;
    const DpGraph *graph;
    DpShuffledBatch batch;
    DpStream stream;
    float *soft; /* [variable][lane] */
    float least_score;
    guint8 *offered; /* the bits of each candidate so far */
    guint n_offered;
} List;

gboolean
dp_tcq_list_suits (const DpTcq *tcq, const DpGraph *graph)
{
    if (1U << tcq->shape.memory != DP_SHUFFLED_STATES || graph->n > MAX_CHECKS)
        return FALSE;
    for (gsize check = 0; check < graph->n; check++)
        if (graph->first_edge[check + 1] - graph->first_edge[check] > DP_SHUFFLED_MAX_DEGREE)
            return FALSE;
    for (gsize edge = 0; edge < graph->n_edges; edge++)
        if (graph->variable[edge] >= graph->k)
            return FALSE;
    return TRUE;
}

static float *
measure_likelihoods (const float shifts[4], gsize n, const float *received,
                     const DpDecodeSettings *settings)
{
    gsize width = 2 * dp_checks_per_sample (shifts) * N_LABELS;
    float *likelihoods = g_new (float, (n * width));

    for (gsize t = 0; t < n; t++) {
        float *row = likelihoods + t * width, least = INFINITY;
        float variance = VARIANCE_FACTOR * settings->noise_variance *
                         (settings->noise_factors ? settings->noise_factors[t] : 1);

        for (gsize i = 0; i < width; i++) {
            float distance = remainderf (
                received[t] - (float) (i % N_LABELS) - shifts[i / N_LABELS], DP_TCQ_PERIOD);
            row[i] = distance * distance;
            least = fminf (row[i], least);
        }
        for (gsize i = 0; i < width; i++)
            row[i] =
                expf (fmaxf ((least - row[i]) / (2 * variance + G_MINFLOAT), LEAST_LOG_LIKELIHOOD));
    }
    return likelihoods;
}

/* Returns the log of the mean likelihood of random codewords. It is the score of any one of them
 * if every codebook has the mean likelihoods of all. */
static float
score_chance (const List *self)
{
    DpShuffledBatch blurred = self->batch;
    gsize n_codebooks = 2 * blurred.checks_per_sample, width = n_codebooks * N_LABELS;
    g_autofree float *means = g_new0 (float, (blurred.n_samples * width));
    float scores[DP_LANES];

    for (gsize i = 0; i < blurred.n_samples * width; i++) {
        const float *of_label = self->batch.likelihoods + i / width * width + i % N_LABELS;
        for (gsize codebook = 0; codebook < n_codebooks; codebook++)
            means[i] += of_label[codebook * N_LABELS] / (float) n_codebooks;
    }
    blurred.likelihoods = means;
    self->kernels->shuffled_score (&blurred, scores);
    return scores[0];
}

static void
start_round (List *self)
{
    float *sums = self->batch.sums, *messages = self->batch.messages;

    for (gsize i = 0; i < self->graph->k * DP_LANES; i++)
        sums[i] = MAX_BIAS * (2 * dp_stream_uniform (&self->stream) - 1);
    for (gsize edge = 0; edge < self->graph->n_edges; edge++, messages += DP_LANES) {
        float *sum = sums + (gsize) self->graph->variable[edge] * DP_LANES;
#pragma omp simd
        for (int lane = 0; lane < DP_LANES; lane++) {
            messages[lane] *= KEPT_SHARE;
            sum[lane] += messages[lane];
        }
    }
}

static void
reinforce (const List *self, float strength)
{
    gsize n = self->graph->k * DP_LANES;
    float *sums = self->batch.sums, *soft = self->soft;

    self->kernels->soft_from_llr (sums, soft, n);
#pragma omp simd
    for (gsize i = 0; i < n; i++)
        sums[i] += strength * soft[i];
}

/* Returns the likeliest of the lanes' codewords that is new and likely enough, or NULL. */
static const guint8 *
pick_candidate (List *self)
{
    gsize k = self->graph->k;
    guint8 *bits = self->offered + self->n_offered * k;
    float scores[DP_LANES];

    self->kernels->shuffled_score (&self->batch, scores);
    for (;;) {
        guint best = 0, same = 0;

        for (guint lane = 1; lane < DP_LANES; lane++)
            if (scores[lane] > scores[best])
                best = lane;
        if (!(scores[best] > self->least_score))
            return NULL;
        scores[best] = -INFINITY;
        for (gsize v = 0; v < k; v++)
            bits[v] = self->batch.sums[v * DP_LANES + best] < 0;
        while (memcmp (self->offered + same * k, bits, k) != 0)
            same++;
        if (same == self->n_offered) {
            self->n_offered++;
            return bits;
        }
    }
}

/* Returns the bits that passed the check, or NULL. */
static const guint8 *
run_rounds (List *self, const DpListCheck *check)
{
    gsize n_iterations = WORK / self->graph->n * ITERATIONS_PER_ROUND;

    for (gsize i = 0; i < n_iterations && self->n_offered < DP_MAX_CANDIDATES; i++) {
        gsize age = i % ITERATIONS_PER_ROUND;

        if (age == 0)
            start_round (self);
        reinforce (self, MAX_REINFORCEMENT * (float) age / ITERATIONS_PER_ROUND);
        self->kernels->shuffled_iterate (&self->batch);

        const guint8 *bits = (i + 1) % ITERATIONS_PER_SCORE ? NULL : pick_candidate (self);
        if (bits && check->passes (bits, check->data))
            return bits;
    }
    return NULL;
}

gboolean
dp_tcq_list_decode (const DpTcq *tcq, const float shifts[4], const DpGraph *graph,
                    const float *received, const DpDecodeSettings *settings,
                    const DpListCheck *check, guint8 *bits)
{
    gsize k = graph->k, n = graph->n / dp_checks_per_sample (shifts);
    gsize n_zeros = (2 * k + graph->n_edges) * DP_LANES;
    gsize n_ones = graph->n * 2 * DP_SHUFFLED_STATES * DP_LANES;
    g_autofree float *likelihoods = measure_likelihoods (shifts, n, received, settings);
    g_autofree guint8 *offered = g_malloc_n (DP_MAX_CANDIDATES, k);
    float *floats = dp_floats_new (n_zeros + n_ones);
    List self = {
        .kernels = dp_kernels (),
        .graph = graph,
        .batch = {.n_samples = n,
                  .checks_per_sample = dp_checks_per_sample (shifts),
                  .first_edge = graph->first_edge,
                  .variable = graph->variable,
                  .likelihoods = likelihoods,
                  .step = STEP,
                  .sums = floats + k * DP_LANES,
                  .messages = floats + 2 * k * DP_LANES,
                  .history = floats + n_zeros},
        .soft = floats,
        .offered = offered,
    };
    guint64 mode = dp_denormals_flush ();

    for (guint state = 0; state < DP_SHUFFLED_STATES; state++)
        self.batch.labels[state] = tcq->trellis->leaving[state].label;
    memset (floats, 0, n_zeros * sizeof (float));
    for (gsize i = 0; i < n_ones; i++)
        self.batch.history[i] = 1;
    dp_stream_init_public (&self.stream, 0, "list biases", 0);
    self.least_score = score_chance (&self) + (float) ((double) k * G_LN2) - MOST_DEFICIT;

    const guint8 *passed = run_rounds (&self, check);
    if (passed)
        memcpy (bits, passed, k);
    dp_denormals_restore (mode);
    free (floats);
    return passed != NULL;
}
