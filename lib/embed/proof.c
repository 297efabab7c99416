#include "embed/proof.h"

#include "embed/survey.h"
#include "extract/readers.h"

#include <math.h>

/* Surveys run with the seed 0, so the proof takes another. */
#define SEED 1

DpProof *
dp_proof_new (const DpImage *original, const DpImage *marked, GError **error)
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
    proof->mse = dp_image_mse (original, proof->image);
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
    g_free (proof->observations);
    g_free (proof);
}

typedef struct {
    DpProof *proof;
    const DpJob *job;
    GBytes *message;
    DpLayout layout;
    gconstpointer writer;
    double *margins_db;
} Proving;

static void
search_copy (guint chain, const DpImage *arrived, gpointer data, GError **error)
{
    const Proving *proving = data;
    const DpWriter *class = dp_writer_of (proving->layout);
    g_autoptr (DpPlanes) planes = dp_planes_new (arrived);
    g_auto (DpSearch) search = {planes, proving->job->key, .n_threads = 1};
    const DpFinding *finding = &search.finding;
    if (!dp_search_run (&search, proving->layout, error))
        return;

    gboolean read = finding->message && g_bytes_equal (finding->message, proving->message);
    DpObservation *seen = &proving->proof->observations[chain];
    *seen = class->observe ? class->observe (proving->writer, chain, &search)
                           : (DpObservation){.margin_db = INFINITY};
    proving->margins_db[chain] = read ? MIN (finding->margin_db, seen->margin_db) : -INFINITY;
    if (chain == 0) {
        proving->proof->layout_name = finding->layout_name;
        proving->proof->scheme = finding->scheme;
    }
}

gboolean
dp_proof_run (DpProof *proof, const DpJob *job, GBytes *message, DpLayout layout,
              gconstpointer writer, GError **error)
{
    g_autofree double *margins_db = g_new (double, job->chains->len);
    proof->observations = g_new (DpObservation, job->chains->len);
    if (!dp_survey_run (job->chains, proof->image, SEED, job->n_threads, job->progress, search_copy,
                        &(Proving){proof, job, message, layout, writer, margins_db}, error))
        return FALSE;

    proof->margin_db = DP_MAX_MARGIN_DB;
    for (guint i = 0; i < job->chains->len; i++) {
        g_debug ("%s: margin %.1f dB", dp_chain_text (job->chains->pdata[i]), margins_db[i]);
        proof->margin_db = MIN (proof->margin_db, margins_db[i]);
    }
    return TRUE;
}
