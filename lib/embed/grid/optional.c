#include "embed/grid/optional.h"

#include "embed/survey.h"
#include "embed/writer.h"
#include "extract/readers.h"

/* This allows for the difference between the model of an encoder and the encoder. */
#define LEAST_MARGIN_DB 0.5
/* A mark that is lost takes at least this many times the power to mend. */
#define LEAST_RAISE 1.25
/* The check counts as this share of the work that is left. */
#define CHECKING_SHARE 0.3
#define SEED 1

typedef struct {
    const DpKey *key;
    gboolean *failed; /* for each chain */
} Check;

static void
read_copy (guint chain, const DpImage *arrived, gpointer data, GError **error)
{
    const Check *check = data;
    g_autoptr (DpPlanes) planes = dp_planes_new (arrived);
    g_auto (DpSearch) search = {planes, check->key, .n_threads = 1, .effort = DP_EFFORT_QUICK};
    if (dp_search_run (&search, DP_LAYOUT_GRID, error))
        check->failed[chain] =
            !search.finding.message || search.finding.margin_db < LEAST_MARGIN_DB;
}

/* Returns NULL for a list that the grid cannot serve. */
static DpSurvey *
make_survey (const DpImage *image, const char *list)
{
    g_autoptr (GPtrArray) chains = dp_chains_parse (list, NULL);
    if (dp_needs_tiles (dp_chains_harm (chains)))
        return NULL;
    g_ptr_array_add (chains, dp_chain_parse ("none", NULL));
    return dp_survey_new (&(DpJob){.width = (int) dp_image_get_width (image),
                                   .height = (int) dp_image_get_height (image),
                                   .chains = chains},
                          FALSE);
}

char *
dp_grid_add_failed_chains (const DpRequest *request, const char *list, const DpProof *proof,
                           GError **error)
{
    if (request->options->psnr_db > 0 || LEAST_RAISE * proof->mse > request->most_mse)
        return NULL;
    g_autoptr (DpSurvey) survey = make_survey (proof->image, list);
    if (!survey || survey->n_optional == 0)
        return NULL;

    g_autoptr (GPtrArray) chains = g_ptr_array_new ();
    for (guint i = survey->chains->len - survey->n_optional; i < survey->chains->len; i++)
        g_ptr_array_add (chains, survey->chains->pdata[i]);
    g_autofree gboolean *failed = g_new0 (gboolean, chains->len);
    if (!dp_progress_begin (request->progress, "proving", CHECKING_SHARE, error) ||
        !dp_survey_run (chains, proof->image, (DpSeeds){SEED, SEED}, request->options->n_threads,
                        request->progress, read_copy, &(Check){request->canvas->key, failed},
                        error))
        return NULL;

    g_autoptr (GString) longer = g_string_new (list);
    for (guint i = 0; i < chains->len; i++)
        if (failed[i])
            g_string_append_printf (longer, ",%s", dp_chain_text (chains->pdata[i]));
    /* The list may have been as long as a list can be. */
    g_auto (GStrv) valid = dp_attack_expand (longer->str, NULL);
    return valid && !g_str_equal (longer->str, list) ? g_strdup (longer->str) : NULL;
}
