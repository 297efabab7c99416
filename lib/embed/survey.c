#include "embed/survey.h"

#include "base/parallel.h"

/* Beside a chain that shrinks a large picture this much, one that does not is seldom the worst. */
#define SLOW_AREA 2e6
#define HARMLESS_AREA_RATIO 3
/* A shrunk probe stands for the chains whose scale is at most this many times the least. */
#define LIKE_SCALE_RATIO 1.2

static double
scale_of (const DpJob *job, guint chain)
{
    return dp_chain_scale (job->chains->pdata[chain], job->width, job->height);
}

double
dp_survey_least_scale (const DpJob *job, guint harm)
{
    double least = 1;
    for (guint i = 0; i < job->chains->len; i++)
        if (dp_chain_harm (job->chains->pdata[i]) & harm)
            least = MIN (least, scale_of (job, i));
    return least;
}

gboolean
dp_survey_is_slow (const DpJob *job, guint chain)
{
    double area = dp_job_area (job), scale = scale_of (job, chain);
    double least = dp_survey_least_scale (job, DP_HARM_SCALE);
    return dp_job_is_large (job) &&
           scale * scale * area > MAX (SLOW_AREA, HARMLESS_AREA_RATIO * least * least * area);
}

static DpSurvey *
survey_new (void)
{
    DpSurvey survey = {g_ptr_array_new_with_free_func ((GDestroyNotify) dp_chain_free),
                       g_array_new (FALSE, FALSE, sizeof (guint)), 0};
    return g_memdup2 (&survey, sizeof survey);
}

static void
add (DpSurvey *survey, DpChain *chain, guint parent)
{
    g_ptr_array_add (survey->chains, chain);
    g_array_append_val (survey->parents, parent);
}

/* A job with no intact chain is an upper layer's, which has no room to spare. */
static gboolean
has_intact_chain (const DpJob *job)
{
    for (guint i = 0; i < job->chains->len; i++)
        if (dp_chain_harm (job->chains->pdata[i]) == 0)
            return TRUE;
    return FALSE;
}

/* Adds what @derive makes of each of the job's chains that is not skipped, and counts those. */
static guint
add_derived (DpSurvey *survey, const DpJob *job, DpChain *(*derive) (const DpChain *chain))
{
    guint first = survey->chains->len;
    for (guint i = 0; i < job->chains->len; i++) {
        const DpChain *chain = survey->chains->pdata[i];
        DpChain *derived = chain ? derive (chain) : NULL;
        if (derived)
            add (survey, derived, i);
    }
    return survey->chains->len - first;
}

DpSurvey *
dp_survey_new (const DpJob *job, gboolean thorough)
{
    DpSurvey *survey = survey_new ();

    for (guint i = 0; i < job->chains->len; i++) {
        gboolean skipped = !thorough && dp_survey_is_slow (job, i);
        add (survey, skipped ? NULL : dp_chain_without (job->chains->pdata[i], DP_HARM_TURN), i);
    }
    add_derived (survey, job, dp_chain_cruder);
    if (has_intact_chain (job))
        survey->n_optional = add_derived (survey, job, dp_chain_with_mozjpeg);
    return survey;
}

DpSurvey *
dp_survey_new_shrunk (const DpJob *job)
{
    DpSurvey *survey = survey_new ();
    double most_scale = LIKE_SCALE_RATIO * dp_survey_least_scale (job, DP_HARM_VALUES);

    for (guint i = 0; i < job->chains->len; i++) {
        guint kept = DP_HARM_CUT | (scale_of (job, i) <= most_scale ? DP_HARM_VALUES : 0);
        if (dp_chain_harm (job->chains->pdata[i]) & kept)
            add (survey, dp_chain_without (job->chains->pdata[i], ~kept), i);
    }
    if (!survey->chains->len)
        add (survey, dp_chain_parse ("none", NULL), 0);
    return survey;
}

void
dp_survey_free (DpSurvey *survey)
{
    if (!survey)
        return;
    g_ptr_array_unref (survey->chains);
    g_array_unref (survey->parents);
    g_free (survey);
}

typedef struct {
    const GPtrArray *chains;
    const DpImage *image;
    DpSeeds seeds;
    DpProgress *progress;
    DpMeasure measure;
    gpointer data;
    GError **errors;
} Run;

static void
run_chain (gsize index, gpointer data)
{
    const Run *run = data;
    const DpChain *chain = run->chains->pdata[index];
    GError **error = &run->errors[index];
    double half = 0.5 / run->chains->len;
    if (!chain || !dp_progress_advance (run->progress, 0, error))
        return;
    guint64 seed = dp_chain_harm (chain) & DP_HARM_CUT ? run->seeds.cut : run->seeds.other;
    /* With no steps, a copy would only be decoded again. */
    g_autoptr (DpImage) arrived = dp_chain_harm (chain)
                                      ? dp_chain_apply (chain, run->image, seed, error)
                                      : dp_image_ref (run->image);
    if (!arrived || !dp_progress_advance (run->progress, half, error))
        return;
    run->measure ((guint) index, arrived, run->data, error);
    dp_progress_advance (run->progress, half, NULL);
}

gboolean
dp_survey_run (const GPtrArray *chains, const DpImage *image, DpSeeds seeds, guint n_threads,
               DpProgress *progress, DpMeasure measure, gpointer data, GError **error)
{
    g_autofree GError **errors = g_new0 (GError *, chains->len);
    gboolean ran = TRUE;

    dp_parallel_for (chains->len, n_threads, run_chain,
                     &(Run){chains, image, seeds, progress, measure, data, errors});
    for (guint i = 0; i < chains->len; i++)
        if (errors[i]) {
            g_propagate_error (ran ? error : NULL, errors[i]);
            ran = FALSE;
        }
    return ran;
}
