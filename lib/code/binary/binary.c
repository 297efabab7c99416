#include "code/binary/binary.h"

#include "base/stream.h"
#include "code/binary/detector.h"
#include "code/implement.h"

#include <math.h>

#define MAX_ITERATIONS 600
#define PATIENCE_ROUNDS 10

typedef struct {
    DpCode parent;
    DpBinaryInner inner;
    DpGraph *graph;
} Binary;

double
dp_binary_entropy (double p)
{
    return p > 0 && p < 1 ? -p * log2 (p) - (1 - p) * log2 (1 - p) : 0;
}

double
dp_binary_chance (double entropy)
{
    double p = 0;

    for (int bit = 2; bit < 50; bit++)
        if (dp_binary_entropy (p + ldexp (1, -bit)) <= entropy)
            p += ldexp (1, -bit);
    return p;
}

guint8 *
dp_binary_encode_checks (const DpCode *code, const guint8 *bits, gsize *n_checks)
{
    const Binary *self = (const Binary *) code;
    guint8 *coded = g_malloc (self->inner.n_checks);

    dp_accumulator_encode (self->graph, self->inner.n_systematic, bits, coded);
    *n_checks = self->inner.n_checks;
    return coded;
}

/* Returns the graph's codeword, with zeros in the erased positions. */
static guint8 *
encode (const Binary *self, const guint8 *bits)
{
    const DpBinaryInner *inner = &self->inner;
    gsize n_checks;
    g_autofree guint8 *coded = dp_binary_encode_checks (&self->parent, bits, &n_checks);
    guint8 *placed = g_malloc0 (inner->n);

    for (gsize check = 0; check < n_checks; check++)
        if (inner->positions[check] != DP_NOT_SENT)
            placed[inner->positions[check]] = coded[check];
    return placed;
}

static void
quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
          float *point)
{
    const Binary *self = (const Binary *) code;
    gsize n = code->info.n;
    g_autofree guint8 *coset = encode (self, bits), *inputs = g_malloc (n), *nearest = g_malloc (n);
    g_autofree float *costs = g_new (float, n);

    for (gsize i = 0; i < n; i++)
        costs[i] = (1 - 2 * target[i]) * (float) (1 - 2 * coset[i]) * (weights ? weights[i] : 1);
    dp_binary_quantizer_search (self->inner.quantizer, costs, inputs);
    dp_binary_quantizer_encode (self->inner.quantizer, inputs, nearest);
    for (gsize i = 0; i < n; i++)
        point[i] = (float) (nearest[i] ^ coset[i]);
}

typedef struct {
    const DpAccumulator *detector;
    DpBinaryObserve observe;
    gpointer observer;
} Relay;

static void
relay (G_GNUC_UNUSED const float *sums, G_GNUC_UNUSED const float *messages, gpointer data)
{
    const Relay *to = data;

    to->observe (to->detector->evidence, to->detector->belief, to->observer);
}

gboolean
dp_binary_decode (const DpCode *code, const float *received, const DpDecodeSettings *settings,
                  DpBinaryObserve observe, gpointer observer, guint8 *bits, guint *iterations)
{
    const Binary *self = (const Binary *) code;
    g_autofree DpAccumulator *detector = dp_binary_detector_new (&self->inner, received, settings);
    DpIraLimits limits = {.max_iterations = MAX_ITERATIONS,
                          .patience = PATIENCE_ROUNDS * self->inner.iterations_per_round,
                          .observe = observe ? relay : NULL,
                          .observer = &(Relay){detector, observe, observer}};

    return dp_ira_decode (self->graph, &detector->parent, &limits, settings, bits, iterations);
}

static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    return dp_binary_decode (code, received, settings, NULL, NULL, bits, iterations);
}

static void
clear (DpCode *code)
{
    Binary *self = (Binary *) code;

    dp_binary_quantizer_free (self->inner.quantizer);
    g_free (self->inner.positions);
    dp_graph_free (self->graph);
}

static const DpCodeClass class = {quantize, decode, clear};

static void
interleave (DpBinaryInner *inner, const DpBinaryDesign *design)
{
    gsize n_erased = dp_binary_share (inner->n, design->erased_ppm);
    DpStream stream;

    inner->positions = g_new (guint32, inner->n);
    for (gsize i = 0; i < inner->n; i++) {
        if (!dp_binary_is_erased (i, n_erased, inner->n))
            inner->positions[inner->n_checks++] = i;
        else if (design->punctured)
            inner->positions[inner->n_checks++] = DP_NOT_SENT;
    }
    dp_stream_init_public (&stream, design->graph.seed, "binary positions", inner->n);
    dp_stream_shuffle (&stream, inner->positions, inner->n_checks);
}

DpCode *
dp_binary_code_new (const DpBinaryDesign *design, gsize k, gsize n)
{
    Binary *self = g_new0 (Binary, 1);
    DpBinaryInner *inner = &self->inner;

    self->parent = (DpCode){.class = &class,
                            .info = {.k = k,
                                     .n = n,
                                     .period = 2,
                                     .mse = design->weight,
                                     .threshold_snr_db = NAN,
                                     .cell_side = NAN,
                                     .is_binary = TRUE,
                                     .threshold_flip_rate = design->flip_rate}};
    *inner = (DpBinaryInner){
        .quantizer = dp_binary_quantizer_new (dp_binary_shape (design->memory),
                                              dp_binary_share (n, design->steps_ppm), n),
        .n = n,
        .n_systematic = design->graph.systematic ? k : 0,
        .iterations_per_round = design->iterations_per_round,
    };
    interleave (inner, design);
    self->graph = design->circulant
                      ? dp_cyclic_graph_new (&design->graph, k, inner->n_checks, design->circulant)
                      : dp_graph_new (&design->graph, k, inner->n_checks);
    return &self->parent;
}

DpCode *
dp_binary_build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    const DpBinaryDesign *design = entry->design;
    gsize circulant = design->circulant;

    if (!circulant)
        return dp_binary_code_new (design, k, n);
    /* The base graph keeps its size, and the circulants grow. */
    gsize base_k = entry->k / circulant, base_n = entry->n / circulant;
    DpBinaryDesign sized = *design;
    sized.circulant = (k + base_k - 1) / base_k;
    return dp_binary_code_new (&sized, base_k * sized.circulant, base_n * sized.circulant);
}
