#include "embed/proof.h"

#include "base/parallel.h"

#include <math.h>

/* Any seed but the one that the layouts plan with, which is 0. */
#define SEED 1

typedef struct {
    DpFinding finding;
    GError *error;
} Outcome;

typedef struct {
    const DpProof *proof;
    const DpJob *job;
    const DpLayout *layout;
    gpointer writer;
    Outcome *outcomes;
} Proving;

DpProof *
dp_proof_new (const DpCanvas *host, const DpImage *marked, GError **error)
{
    g_autoptr (DpProof) proof = g_new0 (DpProof, 1);
    g_autoptr (DpLoadOptions) unlimited = dp_load_options_new ();
    dp_load_options_set_max_pixels (unlimited, G_MAXUINT64);
    if (!(proof->file = dp_image_encode (marked, DP_FORMAT_SAME, 0, error)))
        return NULL;
    proof->image = dp_image_new_from_data (g_bytes_get_data (proof->file, NULL),
                                           g_bytes_get_size (proof->file), unlimited, error);
    if (!proof->image)
        return NULL;
    proof->mse = dp_image_mse (host->original, proof->image);
    proof->margin_db = -INFINITY;
    return g_steal_pointer (&proof);
}

void
dp_proof_free (DpProof *proof)
{
    if (!proof)
        return;
    g_clear_pointer (&proof->file, g_bytes_unref);
    dp_image_free (proof->image);
    g_free (proof);
}

/* The canvas held no other mark under the key, so no other layout need be searched. */
static void
run_chain (gsize index, gpointer data)
{
    const Proving *proving = data;
    const DpJob *job = proving->job;
    Outcome *outcome = &proving->outcomes[index];
    g_autoptr (DpImage) attacked =
        dp_chain_apply (job->chains->pdata[index], proving->proof->image, SEED, &outcome->error);
    if (!attacked)
        return;

    DpSearch search = {attacked, NULL, job->key, .n_threads = 1};
    proving->layout->search (&search);
    if (proving->layout->observe) {
        double margin_db = proving->layout->observe (proving->writer, index, &search);
        search.finding.margin_db = MIN (search.finding.margin_db, margin_db);
    }
    dp_search_end (&search);
    outcome->finding = search.finding;
}

gboolean
dp_proof_run (DpProof *proof, const DpJob *job, GBytes *message, const DpLayout *layout,
              gpointer writer, GError **error)
{
    guint n = job->chains->len;
    g_autofree Outcome *outcomes = g_new0 (Outcome, n);
    dp_parallel_for (n, job->n_threads, run_chain,
                     &(Proving){proof, job, layout, writer, outcomes});

    gboolean ran = TRUE;
    proof->margin_db = DP_MAX_MARGIN_DB;
    for (guint i = 0; i < n; i++) {
        DpFinding *finding = &outcomes[i].finding;
        gboolean read = finding->message && g_bytes_equal (finding->message, message);
        double margin_db = read ? finding->margin_db : -INFINITY;
        g_debug ("%s: margin %.1f dB", dp_chain_text (job->chains->pdata[i]), margin_db);
        proof->margin_db = MIN (proof->margin_db, margin_db);
        proof->layout = finding->layout;
        proof->scheme = finding->scheme;
        dp_finding_clear (finding);
        if (outcomes[i].error && ran) {
            g_propagate_error (error, g_steal_pointer (&outcomes[i].error));
            ran = FALSE;
        }
        g_clear_error (&outcomes[i].error);
    }
    return ran;
}
