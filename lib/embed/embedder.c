#include "embed/embedder.h"

#include <math.h>

/* No mark is written with less margin than this, which is for other programs' encoders. */
#define LEAST_MARGIN_DB 1.0
/* An automatic strength aims at the middle one, and is content between the others. */
#define FAIR_MARGIN_DB 2.0
#define AIMED_MARGIN_DB 3.0
#define EXCESS_MARGIN_DB 5.0
/* On a picture of this many pixels another trial takes seconds, so it has to promise more. */
#define LARGE_AREA 6000000
#define LARGE_EXCESS_MARGIN_DB 7.0

#define MOST_TRIALS 5
/* About how much longer a message one more dB allows. */
#define SIZE_PER_DB 1.15

typedef struct {
    const DpLayout *layout;
    gboolean asked;
    gpointer writer;
} Candidate;

struct DpEmbedder {
    const DpCanvas *host;
    GPtrArray *chains;
    guint harm;
    DpJob job;
    Candidate candidates[DP_MOST_LAYOUTS];
    guint n_candidates;
};

static gboolean
add_chains (DpEmbedder *embedder, const char *list, GError **error)
{
    g_auto (GStrv) texts = dp_attack_expand (list, error);
    gboolean has_none = FALSE;
    for (char **text = texts; text && *text; text++) {
        DpChain *chain = dp_chain_parse (*text, error);
        if (!chain)
            return FALSE;
        g_ptr_array_add (embedder->chains, chain);
        embedder->harm |= dp_chain_harm (chain);
        has_none |= dp_chain_harm (chain) == 0;
    }
    /* The file itself must read, whatever else does. */
    if (texts && !has_none)
        g_ptr_array_add (embedder->chains, dp_chain_parse ("none", NULL));
    return texts != NULL;
}

DpEmbedder *
dp_embedder_new (const DpCanvas *host, const char *list, GError **error)
{
    g_autoptr (DpEmbedder) embedder = g_new0 (DpEmbedder, 1);
    embedder->host = host;
    embedder->chains = g_ptr_array_new_with_free_func ((GDestroyNotify) dp_chain_free);
    if (!add_chains (embedder, list, error))
        return NULL;
    embedder->job = (DpJob){.canvas = host->canvas,
                            .luma = host->luma,
                            .opacity = host->opacity,
                            .key = host->key,
                            .scheme = host->options->scheme,
                            .chains = embedder->chains,
                            .n_threads = host->options->n_threads,
                            .spectrum = host->spectrum};
    for (const DpLayout *const *layout = dp_layouts; *layout; layout++)
        if ((embedder->harm & ~(*layout)->survives) == 0)
            embedder->candidates[embedder->n_candidates++].layout = *layout;
    return g_steal_pointer (&embedder);
}

void
dp_embedder_free (DpEmbedder *embedder)
{
    if (!embedder)
        return;
    for (guint i = 0; i < embedder->n_candidates; i++)
        if (embedder->candidates[i].writer)
            embedder->candidates[i].layout->writer_free (embedder->candidates[i].writer);
    g_ptr_array_unref (embedder->chains);
    g_free (embedder);
}

guint
dp_embedder_harm (const DpEmbedder *embedder)
{
    return embedder->harm;
}

/* Studying a job takes time, so a layout does it when it is first needed. */
static gboolean
is_willing (const DpEmbedder *embedder, Candidate *candidate, GError **error)
{
    if (!candidate->asked)
        candidate->writer = candidate->layout->writer_new (&embedder->job, error);
    candidate->asked = TRUE;
    return candidate->writer != NULL;
}

static DpBudget
budget_of (const DpCanvas *host, double margin_db)
{
    return (DpBudget){host->spare_mse, host->options->psnr_db > 0, margin_db};
}

/* Writes one mark and proves it. NULL, with no error, if the layout sees no hope. */
static DpProof *
run_trial (const DpEmbedder *embedder, const Candidate *candidate, GBytes *message,
           DpBudget *budget, GError **error)
{
    const DpCanvas *host = embedder->host;
    for (int round = 0; round < 3 && budget->mse > 0; round++) {
        g_autoptr (DpImage) marked =
            candidate->layout->write (candidate->writer, message, budget, error);
        g_autoptr (DpProof) proof = marked ? dp_proof_new (host, marked, error) : NULL;
        if (!proof)
            return NULL;
        g_clear_pointer (&marked, dp_image_free);
        g_debug ("%zu bytes at %.2f dB", g_bytes_get_size (message),
                 10 * log10 (255 * 255 / proof->mse));
        if (proof->mse <= host->most_mse)
            return dp_proof_run (proof, &embedder->job, message, candidate->layout,
                                 candidate->writer, error)
                       ? g_steal_pointer (&proof)
                       : NULL;
        /* The mark's error and the canvas's were not quite independent. */
        budget->mse -= proof->mse - 0.99 * host->most_mse;
    }
    return NULL;
}

static gboolean
is_better (const DpProof *proof, const DpProof *best, gboolean spend)
{
    if (!best || proof->margin_db < LEAST_MARGIN_DB)
        return proof->margin_db >= LEAST_MARGIN_DB;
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
 * that makes up for a weak one overshoots. This tries one between the two. */
static void
try_between (const DpEmbedder *embedder, const Candidate *candidate, GBytes *message,
             const DpProof *weak, DpProof **best, GError **error)
{
    double weak_margin_db = MAX (weak->margin_db, 0);
    double share = (AIMED_MARGIN_DB - weak_margin_db) / ((*best)->margin_db - weak_margin_db);
    DpBudget budget = {weak->mse * pow ((*best)->mse / weak->mse, share), TRUE, AIMED_MARGIN_DB};
    DpProof *proof = run_trial (embedder, candidate, message, &budget, error);
    if (proof)
        keep_better (best, proof, FALSE);
}

static DpProof *
mark_with (const DpEmbedder *embedder, const Candidate *candidate, GBytes *message, GError **error)
{
    DpBudget budget = budget_of (embedder->host, AIMED_MARGIN_DB);
    double excess_db = dp_plane_area (embedder->host->luma) < LARGE_AREA ? EXCESS_MARGIN_DB
                                                                         : LARGE_EXCESS_MARGIN_DB;
    gboolean learns = candidate->layout->observe != NULL;
    g_autoptr (DpProof) best = NULL;
    DpProof weak = {.mse = INFINITY};
    for (int trial = 0, n_at_limit = 0; trial < MOST_TRIALS; trial++) {
        DpProof *proof = run_trial (embedder, candidate, message, &budget, error);
        if (!proof)
            break;
        double margin_db = proof->margin_db, mse = proof->mse;
        n_at_limit += budget.spend || mse > 0.93 * embedder->host->most_mse;
        keep_better (&best, proof, budget.spend);

        gboolean excessive = margin_db > excess_db && !budget.spend && mse > 2 * DP_UNSEEN_MSE;
        if (excessive && learns && best && 1.5 * weak.mse < best->mse)
            try_between (embedder, candidate, message, &weak, &best, error);
        if (margin_db >= FAIR_MARGIN_DB ? !excessive || trial > 0
                                        : n_at_limit > (learns ? 1 + !best : 0))
            break;
        if (margin_db < FAIR_MARGIN_DB)
            weak = (DpProof){.mse = mse, .margin_db = margin_db};
        /* A layout that observes mends its first error by itself. */
        if (!learns || trial > 0)
            budget.margin_db += MIN (AIMED_MARGIN_DB - margin_db, 3);
    }
    return *error ? NULL : g_steal_pointer (&best);
}

DpProof *
dp_embedder_mark (DpEmbedder *embedder, GBytes *message, GError **error)
{
    DpProof *proof = NULL;
    GError *failure = NULL;
    for (guint i = 0; i < embedder->n_candidates && !proof && !failure; i++)
        if (is_willing (embedder, &embedder->candidates[i], &failure))
            proof = mark_with (embedder, &embedder->candidates[i], message, &failure);
    if (failure)
        g_propagate_error (error, failure);
    return proof;
}

/* Another key and message meet other noise, and a short code's margin varies the more. */
static double
capacity_margin_db (gsize size)
{
    return LEAST_MARGIN_DB + 0.4 + 5 / sqrt ((double) size + 8);
}

/* The largest size above @known that a trial proves, or @known. */
static gsize
capacity_with (const DpEmbedder *embedder, const Candidate *candidate, gsize known, gsize too_large,
               GError **error)
{
    gsize size = too_large;
    double hinted = 0; /* by the last trial's margin */
    for (int trial = 0, n_failed = 0, n_lost = 0, n_passed = 0;
         trial < 2 * MOST_TRIALS && n_passed < 3 && too_large > 1; trial++) {
        DpBudget budget = budget_of (embedder->host, capacity_margin_db (size) + 0.3);
        double estimate =
            (double) candidate->layout->estimate_capacity (candidate->writer, &budget);
        double most = n_passed && n_failed
                          ? sqrt ((double) known * (double) too_large)
                          : (double) (too_large - 1) * pow (0.97, n_failed + 3 * n_lost * n_lost);
        size = (gsize) fmin (candidate->layout->observe ? fmax (estimate, hinted) : estimate, most);
        if (size <= known + known / 25)
            break;

        g_autoptr (GBytes) message = g_bytes_new_take (g_malloc0 (size), size);
        budget.spend = TRUE;
        g_autoptr (DpProof) proof = run_trial (embedder, candidate, message, &budget, error);
        if (*error)
            break;
        double spare_db = proof ? proof->margin_db - capacity_margin_db (size) : -INFINITY;
        hinted = (double) size * pow (SIZE_PER_DB, fmin (spare_db - 0.2, 2));
        if (spare_db >= 0) {
            known = size;
            n_passed++;
        } else {
            too_large = size;
            n_failed++;
            n_lost += spare_db < -1;
        }
    }
    return known;
}

gboolean
dp_embedder_capacity (DpEmbedder *embedder, gsize too_large, gsize *bytes, GError **error)
{
    GError *failure = NULL;
    *bytes = 0;
    for (guint i = 0; i < embedder->n_candidates && !failure; i++)
        if (is_willing (embedder, &embedder->candidates[i], &failure))
            *bytes =
                capacity_with (embedder, &embedder->candidates[i], *bytes, too_large, &failure);
    if (failure)
        g_propagate_error (error, failure);
    return !failure;
}
