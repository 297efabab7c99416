#include "code/tcq/tcq-ira.h"

#include "code/implement.h"
#include "code/tcq/list.h"

#include <string.h>

typedef struct {
    DpCode parent;
    DpTcq *tcq;
    DpGraph *graph;
    float shifts[4];
    DpIraLimits limits;
} TcqIra;

static void
quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
          float *point)
{
    const TcqIra *self = (const TcqIra *) code;
    g_autofree guint8 *coded = g_malloc (self->graph->n);
    gsize n = code->info.n;

    dp_graph_encode (self->graph, bits, coded);
    dp_accumulate (coded, self->graph->n);
    if (dp_checks_per_sample (self->shifts) == 1) {
        dp_tcq_quantize (self->tcq, n, coded, self->shifts[1], target, weights, point);
        return;
    }
    g_autofree float *unshifted = g_new (float, n);
    for (gsize i = 0; i < n; i++)
        unshifted[i] = target[i] - dp_codebook_shift (self->shifts, coded, i);
    dp_tcq_quantize (self->tcq, n, NULL, 0, unshifted, weights, point);
    for (gsize i = 0; i < n; i++)
        point[i] += dp_codebook_shift (self->shifts, coded, i);
}

static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    const TcqIra *self = (const TcqIra *) code;
    DpDetector *detector =
        dp_tcq_detector_new (self->tcq, self->shifts, code->info.n, received, settings);
    gboolean settled =
        dp_ira_decode (self->graph, detector, &self->limits, settings, bits, iterations);

    dp_tcq_detector_free (detector);
    return settled;
}

static gboolean
decode_list (const DpCode *code, const float *received, const DpDecodeSettings *settings,
             const DpListCheck *check, guint8 *bits)
{
    const TcqIra *self = (const TcqIra *) code;

    return dp_tcq_list_decode (self->tcq, self->shifts, self->graph, received, settings, check,
                               bits);
}

static void
clear (DpCode *code)
{
    dp_tcq_free (((TcqIra *) code)->tcq);
    dp_graph_free (((TcqIra *) code)->graph);
}

static const DpTcqShape *
shape_of (const DpTcqIraDesign *design)
{
    return design->shape ? design->shape : dp_tcq_shape (design->memory);
}

DpCodeInfo
dp_tcq_ira_info (const DpTcqIraDesign *design, gsize k, gsize n, double threshold_snr_db)
{
    return (DpCodeInfo){
        .k = k,
        .n = n,
        .period = DP_TCQ_PERIOD,
        .mse = dp_tcq_mse (shape_of (design), n),
        .threshold_snr_db = threshold_snr_db,
        .cell_side = DP_TCQ_PERIOD / 2.0,
    };
}

DpCode *
dp_tcq_ira_new (const DpTcqIraDesign *design, gsize k, gsize n, double threshold_snr_db)
{
    static const DpCodeClass class = {quantize, decode, clear};
    gsize n_checks = n * dp_checks_per_sample (design->shifts);
    TcqIra *self = g_new (TcqIra, 1);

    *self = (TcqIra){
        .parent = {&class, dp_tcq_ira_info (design, k, n, threshold_snr_db)},
        .tcq = dp_tcq_new (shape_of (design)),
        .graph = design->strata ? dp_strata_graph (design->strata, k, n_checks)
                                : dp_graph_new (&design->graph, k, n_checks),
        .limits = design->limits,
    };
    memcpy (self->shifts, design->shifts, sizeof self->shifts);
    if (dp_tcq_list_suits (self->tcq, self->graph))
        self->parent.decode_list = decode_list;
    return &self->parent;
}
