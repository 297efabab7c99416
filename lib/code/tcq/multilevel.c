/* TCQ under a multilevel code, for two bits per sample.
 *
 * A point is the quantizer's, shifted by c0 / 4 + c1 / 2 + 2 c2. The levels are decoded in turn:
 *
 *     c0  a systematic IRA codeword of low rate, which the samples show modulo 1/2
 *     c1  one of high rate, which they then show modulo 1
 *     c2  carries the syndrome of the integers that are left
 *
 * At this rate those integers lie over eight deviations of the noise apart, so the decoder only
 * rounds to them, and needs no trellis. A Reed-Solomon code mends the few that it gets wrong. */
#include "code/catalogue.h"
#include "code/graph/accumulator.h"
#include "code/implement.h"
#include "code/nested/outer.h"
#include "code/tcq/tcq.h"
#include "dsp/kernels.h"

#define N_CODED_LEVELS 2
#define MEMORY 11
/* This share of a bit in each sample goes to the first level; the second has what is left. */
#define FIRST_RATE_PPM 158000
#define WORDS_PER_ERROR 800
/* In a shorter block the outer code would leave the second level no parity. */
#define MIN_SAMPLES 1000
#define MIN_VARIANCE 1e-4F

static const float shifts[N_CODED_LEVELS] = {0.25F, 0.5F};

/* The profiles follow an EXIT fit to each level's channel, and were checked by decoding. */
static const DpGraphDesign graphs[N_CODED_LEVELS] = {
    {.variables = {{3, 550000}, {10, 270000}, {30, 140000}, {50, 40000}},
     .checks = {{2, 1000000}},
     .systematic = TRUE,
     .guarded_degree = 3,
     .reach = 8},
    {.variables = {{3, 820000}, {12, 154000}, {15, 26000}},
     .checks = {{26, 1000000}},
     .systematic = TRUE},
};
static const DpIraLimits limits = {.max_iterations = 400, .patience = 30};

typedef struct {
    DpCode parent;
    DpTcq *tcq;
    DpGraph *graphs[N_CODED_LEVELS];
} Multilevel;

/* The syndrome of labels is their high bits filtered by h1, plus their low bits filtered by h0. It
 * is zero on the quantizer's paths. So c2 first shows in it after this many samples. */
static guint
syndrome_delay (const DpTcqShape *shape)
{
    return __builtin_ctz (shape->h1);
}

/* Adds to the @n @offsets the shifts that give the labels this @syndrome. */
static void
add_syndrome (const DpTcqShape *shape, const guint8 *syndrome, gsize n, float *offsets)
{
    guint delay = syndrome_delay (shape), past = 0;

    for (gsize i = 0; i + delay < n; i++) {
        past <<= 1;
        past |= syndrome[i] ^ __builtin_parity (past & shape->h1 >> delay);
        offsets[i] += (float) (2 * (past & 1));
    }
}

static void
read_syndrome (const DpTcqShape *shape, const float *samples, gsize n, guint8 *syndrome)
{
    guint delay = syndrome_delay (shape), low = 0, high = 0;

    for (gsize i = 0; i < n; i++) {
        guint label = (guint) lroundf (remainderf (samples[i], DP_TCQ_PERIOD));

        low = low << 1 | (label & 1);
        high = high << 1 | (label >> 1 & 1);
        if (i >= delay)
            syndrome[i - delay] = __builtin_parity ((high & shape->h1) ^ (low & shape->h0));
    }
}

/* Adds the shifts that the @bits of one level give. */
static void
add_level (const Multilevel *self, guint level, const guint8 *bits, float *offsets)
{
    const DpGraph *graph = self->graphs[level];
    g_autofree guint8 *coded = g_malloc (graph->n);

    dp_accumulator_encode (graph, graph->k, bits, coded);
    for (gsize i = 0; i < graph->n; i++)
        offsets[i] += shifts[level] * (float) coded[i];
}

static void
quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
          float *point)
{
    const Multilevel *self = (const Multilevel *) code;
    gsize n = code->info.n;
    g_autofree float *offsets = g_new0 (float, n), *unshifted = g_new (float, n);

    for (guint level = 0; level < N_CODED_LEVELS; bits += self->graphs[level++]->k)
        add_level (self, level, bits, offsets);
    add_syndrome (&self->tcq->shape, bits, n, offsets);
    for (gsize i = 0; i < n; i++)
        unshifted[i] = target[i] - offsets[i];
    dp_tcq_quantize (self->tcq, n, NULL, 0, unshifted, weights, point);
    for (gsize i = 0; i < n; i++)
        point[i] += offsets[i];
}

/* Returns the soft bit on whether @sample is near an even or an odd multiple of @shift. */
static float
measure_evidence (float sample, float shift, float variance)
{
    float distance = fabsf (remainderf (sample, 2 * shift));
    float nearest = MIN (distance, shift - distance), likelihoods[2] = {0};

    for (int multiple = -2; multiple <= 3; multiple++) {
        float error = distance - (float) multiple * shift;
        likelihoods[multiple & 1] += expf ((nearest * nearest - error * error) / (2 * variance));
    }
    return DP_SOFT_LIMIT * (likelihoods[0] - likelihoods[1]) / (likelihoods[0] + likelihoods[1]);
}

/* Takes a level's shifts off the @samples. They are those of the decoder's beliefs, and not of its
 * bits, because one wrong bit would flip a long run of the accumulator's output. */
static gboolean
decode_level (const Multilevel *self, guint level, float *samples, const DpDecodeSettings *settings,
              guint8 *bits, guint *iterations)
{
    const DpGraph *graph = self->graphs[level];
    const gsize n = graph->n;
    g_autofree float *evidence = g_new (float, n), *belief = g_new0 (float, n);
    DpAccumulator accumulator = dp_accumulator_make (n, graph->k, evidence, belief);

    for (gsize i = 0; i < n; i++) {
        float variance =
            settings->noise_variance * (settings->noise_factors ? settings->noise_factors[i] : 1);
        evidence[i] = measure_evidence (samples[i], shifts[level], MAX (variance, MIN_VARIANCE));
    }
    gboolean settled =
        dp_ira_decode (graph, &accumulator.parent, &limits, settings, bits, iterations);
    for (gsize i = 0; i < n; i++)
        if (evidence[i] + belief[i] < 0)
            samples[i] -= shifts[level];
    return settled;
}

static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    const Multilevel *self = (const Multilevel *) code;
    g_autofree float *samples = g_memdup2 (received, code->info.n * sizeof (float));
    gboolean settled = TRUE;

    *iterations = 0;
    for (guint level = 0, spent; level < N_CODED_LEVELS; bits += self->graphs[level++]->k) {
        settled &= decode_level (self, level, samples, settings, bits, &spent);
        *iterations += spent;
    }
    read_syndrome (&self->tcq->shape, samples, code->info.n, bits);
    return settled;
}

static void
clear (DpCode *code)
{
    Multilevel *self = (Multilevel *) code;

    dp_tcq_free (self->tcq);
    for (guint level = 0; level < N_CODED_LEVELS; level++)
        dp_graph_free (self->graphs[level]);
}

static DpCode *
build (const DpCatalogueEntry *entry, G_GNUC_UNUSED gsize least_k, gsize least_n)
{
    static const DpCodeClass class = {quantize, decode, clear};
    const DpTcqShape *shape = dp_tcq_shape (MEMORY);
    gsize n = MAX (least_n, MIN_SAMPLES), k = 2 * n;
    gsize inner_k = dp_outer_count_bits (k, WORDS_PER_ERROR);
    gsize first_k = (guint64) n * FIRST_RATE_PPM / 1000000;
    gsize second_k = inner_k - first_k - (n - syndrome_delay (shape));
    Multilevel *self = g_new (Multilevel, 1);

    *self = (Multilevel){
        .parent = {.class = &class,
                   .info = {.k = inner_k,
                            .n = n,
                            .period = DP_TCQ_PERIOD,
                            .mse = dp_tcq_mse (shape, n),
                            .threshold_snr_db = entry->snr_db,
                            .cell_side = DP_TCQ_PERIOD / 2.0}},
        .tcq = dp_tcq_new (shape),
        .graphs = {dp_graph_new (&graphs[0], first_k, n), dp_graph_new (&graphs[1], second_k, n)},
    };
    return dp_outer_new (&self->parent, k, WORDS_PER_ERROR);
}

const DpCatalogueEntry dp_multilevel_entries[] = {
    {"best-two", "2048-state TCQ, two levels of IRA, Reed-Solomon", 400000, 200000, 12.2, build,
     NULL},
    {0},
};
