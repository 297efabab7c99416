/* Sign-bit shaping with a non-systematic repeat-accumulate code: the three designs of section
 * VII-C of Erez and ten Brink, "A close-to-capacity dirty paper coding scheme", 2005.
 *
 * The paper does not give the order of the checks. As with TCQ, those of degree 1 must come first,
 * in one run. */
#include "code/baselines/shaper.h"
#include "code/catalogue.h"
#include "code/implement.h"

static const DpIraLimits limits = {.max_iterations = 300, .patience = 20};

typedef struct {
    guint memory;
    gboolean doped;
    DpGraphDesign graph;
} Design;

typedef struct {
    DpCode parent;
    DpShaper *shaper;
    DpGraph *graph;
} VqRa;

static void
quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
          float *point)
{
    const VqRa *self = (const VqRa *) code;
    g_autofree guint8 *sums = g_malloc (self->graph->n);

    dp_graph_encode (self->graph, bits, sums);
    dp_shaper_quantize (self->shaper, code->info.n / 2, sums, target, weights, point);
}

static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    const VqRa *self = (const VqRa *) code;
    DpDetector *detector =
        dp_route_detector_new (&self->shaper->map, code->info.n / 2, received, settings);
    gboolean settled = dp_ira_decode (self->graph, detector, &limits, settings, bits, iterations);

    dp_route_detector_free (detector);
    return settled;
}

static void
clear (DpCode *code)
{
    dp_shaper_free (((VqRa *) code)->shaper);
    dp_graph_free (((VqRa *) code)->graph);
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    static const DpCodeClass class = {quantize, decode, clear};
    const Design *design = entry->design;
    const DpShapingCode *shaping = dp_shaping_code (design->memory);
    DpCodeInfo info = {
        .k = k,
        .n = n,
        .period = DP_SHAPER_PERIOD,
        .mse = dp_shaping_mse (shaping, n),
        .threshold_snr_db = entry->snr_db,
        .cell_side = DP_SHAPER_PERIOD / G_SQRT2,
    };
    VqRa *self = g_new (VqRa, 1);

    *self = (VqRa){
        .parent = {&class, info},
        .shaper = dp_shaper_new (shaping, design->doped),
        .graph = dp_graph_new (&design->graph, k, n / 2 * DP_SHAPER_CHECKS_PER_STEP),
    };
    return &self->parent;
}

#define GUARD .guarded_degree = 2, .reach = 24

static const Design states_4 = {
    .memory = 2,
    .graph = {{{3, 643600}, {10, 312400}, {76, 44020}}, {{1, 800000}, {3, 200000}}, GUARD},
};

static const Design states_64 = {
    .memory = 6,
    .doped = TRUE,
    .graph = {{{2, 338200}, {3, 500000}, {10, 119900}, {120, 41870}},
              {{1, 800000}, {3, 200000}},
              GUARD},
};

static const Design states_64_half = {
    .memory = 6,
    .doped = TRUE,
    .graph = {{{2, 530422}, {3, 320000}, {28, 141291}, {220, 8286}},
              {{1, 200000}, {3, 800000}},
              GUARD},
};

const DpCatalogueEntry dp_vq_ra_entries[] = {
    {"vq4-ra", "4-state sign-bit shaping, RA (Erez and ten Brink 2005)", 60000, 240000, -1.91,
     build, &states_4},
    {"vq64-ra", "64-state sign-bit shaping, doped RA (Erez and ten Brink 2005)", 60000, 240000,
     -2.51, build, &states_64},
    {"vq64-ra-half", "64-state sign-bit shaping, doped RA (Erez and ten Brink 2005)", 60000, 120000,
     1.0, build, &states_64_half},
    {0},
};
