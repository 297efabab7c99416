/* The search for the faintest mark that one stack of layers can prove. */
#include "embed/attempt.h"

/* An automatic strength is content from a fair margin up to this multiple of the one that it aims
 * at. On a large picture, another attempt has to promise more. */
#define EXCESS_RATIO (5.0 / 3)
#define LARGE_EXCESS_MARGIN_DB 7.0

#define MOST_ATTEMPTS 5

static gboolean
is_better (const DpProof *proof, const DpProof *best, const DpStack *stack)
{
    if (proof->is_partial)
        return FALSE;
    if (!best || proof->margin_db < DP_LEAST_MARGIN_DB)
        return proof->margin_db >= DP_LEAST_MARGIN_DB;
    gboolean both_fair = MIN (proof->margin_db, best->margin_db) >= dp_stack_fair_db (stack);
    gboolean spend = stack->request->options->psnr_db > 0;
    return both_fair && !spend ? proof->mse < best->mse : proof->margin_db > best->margin_db;
}

/* What the attempts so far have shown of one layer. */
typedef struct {
    int n_at_limit;
    DpForecast weak; /* the last that fell short */
} History;

typedef enum {
    CONTENT,
    AMENDED,
    EXHAUSTED
} Verdict;

static gboolean
is_excessive (const DpLayer *layer)
{
    double excess_db =
        dp_job_is_large (&layer->job) ? LARGE_EXCESS_MARGIN_DB : EXCESS_RATIO * layer->aimed_db;
    return layer->proven.margin_db > excess_db && !layer->budget.spend &&
           !layer->forecast.is_unseen &&
           (layer->budget.visibility > 0 || layer->proven.mse > 2 * DP_UNSEEN_MSE);
}

/* Judges a layer by attempt number @index, and amends its budget if another could do better. */
static Verdict
review (DpLayer *layer, History *history, int index, double fair_db, gboolean has_mark)
{
    gboolean learns = dp_writer_of (layer->layout)->learn != NULL;
    double margin_db = layer->proven.margin_db;
    gboolean fell_short = isfinite (history->weak.mse);
    /* A mark with too much margin is made fainter this many times. */
    int n_trims = layer->budget.visibility > 0 && !fell_short ? 2 : 1;
    if (isnan (margin_db))
        return CONTENT;
    history->n_at_limit += layer->is_at_limit;
    if (margin_db >= fair_db && (index >= n_trims || !is_excessive (layer)))
        return CONTENT;
    if (margin_db < fair_db) {
        if (history->n_at_limit > (learns ? 1 + !has_mark : 0))
            return margin_db < DP_LEAST_MARGIN_DB ? EXHAUSTED : CONTENT;
        history->weak = layer->proven;
        if (!learns)
            layer->budget.least_mse = layer->forecast.mse;
    }
    /* A writer that learns mends its first error by itself. */
    if (!learns || (fell_short && margin_db < layer->aimed_db))
        layer->budget.margin_db += MIN (layer->aimed_db - margin_db, 3);
    return AMENDED;
}

/* A compressor drops less of a stronger mark, so margin grows faster than strength, and a mark
 * that makes up for a @weak one overshoots. If it did, this aims the layer between the two. */
static gboolean
aim_between (DpLayer *layer, DpForecast weak)
{
    const DpForecast *strong = &layer->proven;
    if (!is_excessive (layer) || !dp_writer_of (layer->layout)->learn ||
        !(1.5 * weak.mse < strong->mse))
        return FALSE;
    double weak_margin_db = MAX (weak.margin_db, 0);
    double share = (layer->aimed_db - weak_margin_db) / (strong->margin_db - weak_margin_db);
    layer->budget.mse = weak.mse * pow (strong->mse / weak.mse, share);
    layer->budget.spend = TRUE;
    layer->budget.margin_db = layer->aimed_db;
    return TRUE;
}

/* Makes an attempt, and keeps its proof in @best if it is better. Returns FALSE if there was none.
 */
static gboolean
attempt (DpStack *stack, GBytes *message, DpProof **best, GError **error)
{
    DpProof *proof = dp_attempt (stack, message, error);
    if (!proof)
        return FALSE;
    if (proof->margin_db < DP_LEAST_MARGIN_DB) {
        g_free (stack->worst_chain);
        stack->worst_chain = g_strdup (proof->worst_chain);
    }
    gboolean better = is_better (proof, *best, stack);
    dp_proof_free (better ? *best : proof);
    if (better)
        *best = proof;
    return TRUE;
}

DpProof *
dp_stack_mark (DpStack *stack, GBytes *message, GError **error)
{
    g_autoptr (DpProof) best = NULL;
    History histories[DP_MOST_LAYERS];
    for (guint i = 0; i < DP_MOST_LAYERS; i++)
        histories[i] = (History){.weak.mse = INFINITY};

    Verdict verdict = AMENDED;
    for (int index = 0; index < MOST_ATTEMPTS && verdict == AMENDED; index++) {
        if (!attempt (stack, message, &best, error))
            return *error ? NULL : g_steal_pointer (&best);
        verdict = CONTENT;
        for (guint i = 0; i < stack->n_layers; i++) {
            Verdict own = review (stack->layers[i], &histories[i], index, dp_stack_fair_db (stack),
                                  best != NULL);
            verdict = MAX (verdict, own);
        }
    }
    gboolean overshot = FALSE;
    for (guint i = 0; i < stack->n_layers && best; i++)
        overshot |= aim_between (stack->layers[i], histories[i].weak);
    if (overshot)
        attempt (stack, message, &best, error);
    return *error ? NULL : g_steal_pointer (&best);
}
