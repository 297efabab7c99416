#include "embed/embedder.h"

/* An automatic strength aims at the middle one of these, and is content between the others. */
#define FAIR_MARGIN_DB 2.0
#define AIMED_MARGIN_DB 3.0
#define EXCESS_MARGIN_DB 5.0
/* On a large picture, another attempt has to promise more. */
#define LARGE_EXCESS_MARGIN_DB 7.0

#define MOST_ATTEMPTS 5

struct DpEmbedder {
    const DpRequest *request;
    DpJob job;
    DpAttempts attempts[DP_N_LAYOUTS];
};

DpEmbedder *
dp_embedder_new (const DpRequest *request, const char *list, GError **error)
{
    const DpCanvas *canvas = request->canvas;
    GPtrArray *chains = dp_chains_parse (list, error);
    if (!chains)
        return NULL;
    gboolean has_none = FALSE;
    for (guint i = 0; i < chains->len; i++)
        has_none |= dp_chain_harm (chains->pdata[i]) == 0;
    /* The file itself must read, whatever else does. */
    if (!has_none)
        g_ptr_array_add (chains, dp_chain_parse ("none", NULL));

    DpEmbedder *embedder = g_new0 (DpEmbedder, 1);
    embedder->request = request;
    embedder->job = (DpJob){.canvas = canvas,
                            .width = (int) dp_image_get_width (canvas->image),
                            .height = (int) dp_image_get_height (canvas->image),
                            .opacity = canvas->opacity,
                            .key = canvas->key,
                            .scheme = request->options->scheme,
                            .chains = chains,
                            .list = list,
                            .n_threads = request->options->n_threads,
                            .progress = request->progress};
    return embedder;
}

void
dp_embedder_free (DpEmbedder *embedder)
{
    if (!embedder)
        return;
    for (DpLayout layout = 0; layout < DP_N_LAYOUTS; layout++)
        if (embedder->attempts[layout].writer)
            dp_writer_of (layout)->free (embedder->attempts[layout].writer);
    g_ptr_array_unref (embedder->job.chains);
    g_free (embedder);
}

/* Gives the layout's attempts with a fresh budget, or NULL if it cannot serve the job. Making a
 * writer takes time, so that is done when it is first needed. */
static DpAttempts *
begin (DpEmbedder *embedder, DpLayout layout, GError **error)
{
    const DpWriter *class = dp_writer_of (layout);
    const DpRequest *request = embedder->request;
    DpAttempts *attempts = &embedder->attempts[layout];
    if (dp_chains_harm (embedder->job.chains) & ~class->survives ||
        (embedder->job.canvas->is_sample && layout != DP_LAYOUT_GRID))
        return NULL;
    *attempts = (DpAttempts){request, &embedder->job, layout,
                             attempts->job ? attempts->writer : class->new (&embedder->job, error),
                             .budget = {request->spare_mse, request->options->psnr_db > 0,
                                        .margin_db = AIMED_MARGIN_DB}};
    return attempts->writer ? attempts : NULL;
}

static gboolean
is_better (const DpProof *proof, const DpProof *best, gboolean spend)
{
    if (!best || proof->margin_db < DP_LEAST_MARGIN_DB)
        return proof->margin_db >= DP_LEAST_MARGIN_DB;
    gboolean both_fair = MIN (proof->margin_db, best->margin_db) >= FAIR_MARGIN_DB;
    return both_fair && !spend ? proof->mse < best->mse : proof->margin_db > best->margin_db;
}

/* Keeps the better of two proofs in @best, and frees the other. */
static void
keep_better (DpProof **best, DpProof *proof, gboolean spend)
{
    gboolean better = is_better (proof, *best, spend);
    dp_proof_free (better ? *best : proof);
    if (better)
        *best = proof;
}

/* A compressor drops less of a stronger mark, so margin grows faster than strength, and a mark
 * that makes up for a @weak one overshoots. This tries one between the two. */
static void
try_between (DpAttempts attempts, GBytes *message, DpForecast weak, DpProof **best, GError **error)
{
    double weak_margin_db = MAX (weak.margin_db, 0);
    double share = (AIMED_MARGIN_DB - weak_margin_db) / ((*best)->margin_db - weak_margin_db);
    attempts.budget.mse = weak.mse * pow ((*best)->mse / weak.mse, share);
    attempts.budget.spend = TRUE;
    attempts.budget.margin_db = AIMED_MARGIN_DB;
    DpProof *proof = dp_attempt (&attempts, message, error);
    if (proof)
        keep_better (best, proof, FALSE);
}

static DpProof *
mark_with (DpAttempts *attempts, GBytes *message, GError **error)
{
    DpBudget *budget = &attempts->budget;
    double excess_db =
        dp_job_area (attempts->job) < DP_LARGE_AREA ? EXCESS_MARGIN_DB : LARGE_EXCESS_MARGIN_DB;
    gboolean learns = dp_writer_of (attempts->layout)->learn != NULL;
    g_autoptr (DpProof) best = NULL;
    DpForecast weak = {.mse = INFINITY};
    for (int i = 0, n_at_limit = 0; i < MOST_ATTEMPTS; i++) {
        DpProof *proof = dp_attempt (attempts, message, error);
        if (!proof)
            break;
        double margin_db = proof->margin_db, mse = proof->mse;
        n_at_limit += budget->spend || mse > 0.93 * attempts->request->most_mse;
        keep_better (&best, proof, budget->spend);

        gboolean excessive = margin_db > excess_db && !budget->spend && mse > 2 * DP_UNSEEN_MSE;
        if (excessive && learns && best && 1.5 * weak.mse < best->mse)
            try_between (*attempts, message, weak, &best, error);
        if (margin_db >= FAIR_MARGIN_DB ? !excessive || i > 0
                                        : n_at_limit > (learns ? 1 + !best : 0))
            break;
        if (margin_db < FAIR_MARGIN_DB)
            weak = (DpForecast){mse, margin_db};
        if (margin_db < FAIR_MARGIN_DB && !learns)
            budget->least_mse = attempts->forecast.mse;
        /* A writer that learns mends its first error by itself. */
        if (!learns || i > 0)
            budget->margin_db += MIN (AIMED_MARGIN_DB - margin_db, 3);
    }
    return *error ? NULL : g_steal_pointer (&best);
}

DpProof *
dp_embedder_mark (DpEmbedder *embedder, GBytes *message, GError **error)
{
    DpProof *proof = NULL;
    for (DpLayout layout = 0; layout < DP_N_LAYOUTS && !proof && !*error; layout++) {
        DpAttempts *attempts = begin (embedder, layout, error);
        proof = attempts ? mark_with (attempts, message, error) : NULL;
    }
    return proof;
}

gboolean
dp_embedder_capacity (DpEmbedder *embedder, gsize too_large, gsize *bytes, GError **error)
{
    *bytes = 0;
    for (DpLayout layout = 0; layout < DP_N_LAYOUTS && !*error; layout++) {
        DpAttempts *attempts = begin (embedder, layout, error);
        if (attempts)
            *bytes = dp_capacity_search (attempts, *bytes, too_large, error);
    }
    return !*error;
}
