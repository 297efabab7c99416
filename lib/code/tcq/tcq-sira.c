/* TCQ with a systematic IRA code: table IV of Sun, Yang, Liveris, Stankovic and Xiong,
 * "Near-capacity dirty-paper code design: a source-channel coding approach", 2009.
 *
 * The message itself shifts the codebook of one quantizer over the first k samples, and the
 * accumulated checks shift that of another over the rest. To the graph the message bits are k more
 * checks, of degree 1, so the one IRA decoder serves, with a detector in two parts. They lie in
 * order of degree, so that the bits which are known first make a run of good priors. */
#include "code/catalogue.h"
#include "code/graph/route-detector.h"
#include "code/implement.h"
#include "code/tcq/detector.h"

#define WARMUP_PER_BIT 10

static const DpIraLimits limits = {.max_iterations = 300, .patience = 20};

typedef struct {
    guint message_memory, parity_memory;
    float shift;
    DpGraphDesign graph;
} Design;

typedef struct {
    DpCode parent;
    DpTcq *message_tcq, *parity_tcq;
    DpGraph *graph;
    float shift;
    DpRouteMap message_map;
} TcqSira;

typedef struct {
    DpDetector parent;
    DpDetector *message, *parity;
    gsize k;
} Detector;

static void
quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
          float *point)
{
    const TcqSira *self = (const TcqSira *) code;
    gsize k = code->info.k, n = code->info.n;
    g_autofree guint8 *coded = g_malloc (n);

    dp_graph_encode (self->graph, bits, coded);
    dp_accumulate (coded + k, n - k);
    dp_tcq_quantize (self->message_tcq, k, coded, self->shift, target, weights, point);
    dp_tcq_quantize (self->parity_tcq, n - k, coded + k, self->shift, target + k,
                     weights ? weights + k : NULL, point + k);
}

static void
detect (DpDetector *detector, gsize first, gsize count, const float *prior, float *extrinsic)
{
    const Detector *self = (const Detector *) detector;
    gsize k = self->k, end = first + count, border = CLAMP (k, first, end);

    if (first < border)
        self->message->detect (self->message, first, border - first, prior, extrinsic);
    if (border < end)
        self->parity->detect (self->parity, border - k, end - border, prior + k, extrinsic + k);
}

static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    const TcqSira *self = (const TcqSira *) code;
    gsize k = code->info.k;
    DpDecodeSettings parity_settings = *settings;

    if (settings->noise_factors)
        parity_settings.noise_factors += k;
    Detector detector = {
        .parent.detect = detect,
        .message = dp_route_detector_new (&self->message_map, k, received, settings),
        .parity = dp_tcq_detector_new (self->parity_tcq, (const float[4]){0, self->shift},
                                       code->info.n - k, received + k, &parity_settings),
        .k = k,
    };
    /* The parity part works in whole spans of its own, and the message part in any. */
    detector.parent.span =
        MAX (detector.message->span / detector.parity->span, 1) * detector.parity->span;

    gboolean settled =
        dp_ira_decode (self->graph, &detector.parent, &limits, settings, bits, iterations);
    dp_route_detector_free (detector.message);
    dp_tcq_detector_free (detector.parity);
    return settled;
}

static void
clear (DpCode *code)
{
    dp_tcq_free (((TcqSira *) code)->message_tcq);
    dp_tcq_free (((TcqSira *) code)->parity_tcq);
    dp_graph_free (((TcqSira *) code)->graph);
}

/* Each subset has two routes: as it is for a bit of 0, and shifted for a 1. */
static DpRouteMap
map_message (const DpTcq *tcq, float shift)
{
    DpRouteMap map = {
        .trellis = tcq->trellis,
        .warmup = (gsize) WARMUP_PER_BIT * tcq->shape.memory,
        .checks_per_step = 1,
        .samples_per_step = 1,
        .n_letters = 8,
        .n_routes = 8,
        .period = DP_TCQ_PERIOD,
    };

    for (guint letter = 0; letter < map.n_letters; letter++) {
        guint bit = letter / 4, subset = letter % 4;
        map.letters[letter] = (float) subset + shift * (float) bit;
        map.routes[letter] = (DpRoute){bit, subset, letter};
    }
    return map;
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    static const DpCodeClass class = {quantize, decode, clear};
    const Design *design = entry->design;
    const DpTcqShape *message = dp_tcq_shape (design->message_memory);
    const DpTcqShape *parity = dp_tcq_shape (design->parity_memory);
    DpCodeInfo info = {
        .k = k,
        .n = n,
        .period = DP_TCQ_PERIOD,
        .mse = (k * dp_tcq_mse (message, k) + (n - k) * dp_tcq_mse (parity, n - k)) / n,
        .threshold_snr_db = entry->snr_db,
        .cell_side = DP_TCQ_PERIOD / 2.0,
    };
    TcqSira *self = g_new (TcqSira, 1);

    *self = (TcqSira){
        .parent = {&class, info},
        .message_tcq = dp_tcq_new (message),
        .parity_tcq = dp_tcq_new (parity),
        .graph = dp_graph_new (&design->graph, k, n),
        .shift = design->shift,
    };
    self->message_map = map_message (self->message_tcq, self->shift);
    return &self->parent;
}

#define CHECKS                                                                                     \
    .checks = {{1, 733300}, {4, 266700}}, .systematic = TRUE, .guarded_degree = 2, .reach = 24

static const Design states_256 = {
    .message_memory = 8,
    .parity_memory = 8,
    .shift = 0.75F,
    .graph = {{{2, 210400}, {3, 685700}, {8, 85400}, {70, 6200}, {100, 11400}, {748, 900}}, CHECKS},
};

static const Design states_1024 = {
    .message_memory = 11,
    .parity_memory = 10,
    .shift = 0.70F,
    .graph = {{{2, 282600}, {3, 443500}, {6, 259300}, {120, 14400}, {800, 300}}, CHECKS},
};

const DpCatalogueEntry dp_tcq_sira_entries[] = {
    {"tcq256-sira", "256-state TCQ, systematic IRA (Sun 2009, table IV)", 120000, 480000, -2.998,
     build, &states_256},
    {"tcq1024-sira", "1024- and 2048-state TCQ, systematic IRA (Sun 2009, table IV)", 120000,
     480000, -3.138, build, &states_1024},
    {0},
};
