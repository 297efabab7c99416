#include "embed/proof.h"

#include "embed/survey.h"
#include "extract/readers.h"
#include "image/reload.h"
#include "mark/key.h"

#include <math.h>

DpProof *
dp_proof_new (const DpJob *job, const DpImage *marked, GError **error)
{
    g_autoptr (DpProof) proof = g_new0 (DpProof, 1);
    if (!(proof->file = dp_image_encode (marked, DP_FORMAT_SAME, 0, error)))
        return NULL;
    gboolean needs_pixels = (dp_chains_harm (job->chains) & ~DP_HARM_BITS) != 0;
    proof->image = dp_image_reload (proof->file, needs_pixels, job->n_threads, error);
    if (!proof->image)
        return NULL;
    proof->mse = dp_image_mse (job->canvas->original, proof->image);
    proof->margin_db = DP_MAX_MARGIN_DB;
    return g_steal_pointer (&proof);
}

void
dp_proof_free (DpProof *proof)
{
    if (!proof)
        return;
    g_clear_pointer (&proof->file, g_bytes_unref);
    dp_image_free (proof->image);
    g_free (proof->worst_chain);
    g_free (proof);
}

typedef struct {
    DpProof *proof;
    const DpJob *job;
    GBytes *message;
    DpLayout layout;
    gconstpointer writer;
    DpObservation *observations;
    double *margins_db;
    double aimed_db;
} Proving;

static void
search_copy (guint chain, const DpImage *arrived, gpointer data, GError **error)
{
    const Proving *proving = data;
    const DpWriter *class = dp_writer_of (proving->layout);
    g_autoptr (DpPlanes) planes = dp_planes_new (arrived);
    g_auto (DpSearch) search = {planes, proving->job->key, .n_threads = 1, .skips_region = TRUE,
                                .wanted_db = proving->proof->has_colour ? proving->aimed_db : 0};
    const DpFinding *finding = &search.finding;
    if (proving->layout != DP_LAYOUT_TILED || !dp_chain_bends (proving->job->chains->pdata[chain]))
        search.effort = DP_EFFORT_QUICK;
    if (!dp_search_layout (&search, proving->layout) && search.error) {
        g_propagate_error (error, g_steal_pointer (&search.error));
        return;
    }

    gboolean read = finding->message && g_bytes_equal (finding->message, proving->message);
    DpObservation *seen = &proving->observations[chain];
    *seen = class->observe ? class->observe (proving->writer, chain, &search)
                           : (DpObservation){.margin_db = INFINITY};
    proving->margins_db[chain] = read ? MIN (finding->margin_db, seen->margin_db) : -INFINITY;
    if (chain == 0) {
        proving->proof->layout_names[proving->layout] = finding->layout_name;
        proving->proof->scheme = finding->scheme;
    }
}

/* The proof takes other seeds than a survey. Its windows also differ for each key and message, so
 * that marks are not all fitted to one. A camera's pose does not: some poses are beyond the reader
 * at any strength, and no message should be refused by chance. */
static DpSeeds
choose_seeds (const Proving *proving)
{
    g_auto (DpStream) stream;
    dp_key_stream (proving->job->key, "proof", g_bytes_hash (proving->message), &stream);
    return (DpSeeds){(guint64) dp_stream_word (&stream) + 1, 1};
}

typedef enum {
    QUICK = 1 << 0,
    SLOW = 1 << 1
} Pace;

/* Runs the chains that have one of @paces. */
static gboolean
run_chains (Proving *proving, Pace paces, GError **error)
{
    const DpJob *job = proving->job;
    g_autoptr (GPtrArray) chains = g_ptr_array_new ();
    for (guint i = 0; i < job->chains->len; i++) {
        Pace pace = dp_survey_is_slow (job, i) ? SLOW : QUICK;
        g_ptr_array_add (chains, pace & paces ? job->chains->pdata[i] : NULL);
    }
    return dp_survey_run (chains, proving->proof->image, choose_seeds (proving), job->n_threads,
                          job->progress, search_copy, proving, error);
}

gboolean
dp_proof_run (DpProof *proof, DpLayer *layer, GBytes *message, double needed_db,
              DpObservation *seen, GError **error)
{
    const DpJob *job = &layer->job;
    double *margins_db = layer->margins_db = g_renew (double, layer->margins_db, job->chains->len);
    for (guint i = 0; i < job->chains->len; i++) {
        margins_db[i] = INFINITY;
        seen[i] = (DpObservation){.margin_db = INFINITY};
    }
    Proving proving = {proof,         job,  message,    layer->layout,
                       layer->writer, seen, margins_db, MAX (layer->aimed_db, needed_db)};
    if (!run_chains (&proving, needed_db > 0 ? QUICK : QUICK | SLOW, error))
        return FALSE;
    gboolean has_failed = FALSE, has_slow = FALSE;
    for (guint i = 0; needed_db > 0 && i < job->chains->len; i++) {
        has_failed |= margins_db[i] < needed_db;
        has_slow |= dp_survey_is_slow (job, i);
    }
    proof->is_partial |= has_failed && has_slow;
    if (!has_failed && has_slow && !run_chains (&proving, SLOW, error))
        return FALSE;

    layer->proven.margin_db = DP_MAX_MARGIN_DB;
    for (guint i = 0; i < job->chains->len; i++) {
        const char *text = dp_chain_text (job->chains->pdata[i]);
        g_debug ("%s: margin %.1f dB", text, margins_db[i]);
        layer->proven.margin_db = MIN (layer->proven.margin_db, margins_db[i]);
        if (margins_db[i] < proof->margin_db) {
            proof->margin_db = margins_db[i];
            g_free (proof->worst_chain);
            proof->worst_chain = g_strdup (text);
        }
    }
    return TRUE;
}
