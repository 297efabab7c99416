#include "embed/attempt.h"

/* A plan that falls this far short is not worth an attempt, even to learn from. */
#define HOPELESS_MARGIN_DB (-2.5)
/* Below this transfer a mark fell into a compressor's dead zone, and only strength gets it out. */
#define SWALLOWED_TRANSFER 0.4
#define SWALLOWED_RAISE 3

#define MOST_REDRAFTS 3
#define MOST_TRIMS 6
#define MOST_PAINTINGS 3

/* Each stage of an attempt counts as this share of the work that is left. */
#define PLANNING_SHARE 0.05
#define MARKING_SHARE 0.15
#define PROVING_SHARE 0.75

/* Drafts the mark until its cost is near the budget, and then scales it by the last few per cent.
 * Returns FALSE if it cannot be brought within the budget. */
static gboolean
fit_budget (const DpWriter *class, gpointer writer, const DpBudget *budget)
{
    double mse = class->draft (writer, 1), last = -1;
    for (int i = 0; i < MOST_REDRAFTS && mse != last && (budget->spend || mse > budget->mse); i++) {
        last = mse;
        mse = class->draft (writer, budget->mse / MAX (mse, 1e-9));
    }
    if (class->scale && budget->spend && mse < 0.98 * budget->mse && mse > 0)
        mse = class->scale (writer, MIN (sqrt (0.99 * budget->mse / mse), 1.05));
    for (int i = 0; class->scale && i < MOST_TRIMS && mse > budget->mse; i++)
        mse = class->scale (writer, pow (0.995 * budget->mse / mse, i ? 1 : 0.5));
    return mse <= budget->mse;
}

static DpProof *
write_file (DpAttempts *attempts, GBytes *message, GError **error)
{
    const DpWriter *class = dp_writer_of (attempts->layout);
    DpForecast *forecast = &attempts->forecast, last = *forecast;
    DpProgress *progress = attempts->job->progress;
    if (!dp_progress_begin (progress, "planning", PLANNING_SHARE, error) ||
        !class->plan (attempts->writer, message, &attempts->budget, forecast) ||
        forecast->margin_db < HOPELESS_MARGIN_DB)
        return NULL;
    /* A writer that does not learn would make the same picture again. */
    if ((!class->learn && forecast->mse == last.mse) ||
        !dp_progress_begin (progress, "marking", MARKING_SHARE, error))
        return NULL;
    gboolean fits = fit_budget (class, attempts->writer, &attempts->budget);
    if (!dp_progress_advance (progress, 0.5, error) || !fits)
        return NULL;
    g_autoptr (DpImage) marked = class->paint (attempts->writer, error);
    dp_canvas_make_room (attempts->job->canvas);
    return marked ? dp_proof_new (attempts->job, marked, error) : NULL;
}

static void
learn (DpAttempts *attempts, const DpProof *proof)
{
    const DpForecast *forecast = &attempts->forecast;
    DpBudget *budget = &attempts->budget;
    gboolean swallowed = FALSE;

    for (guint i = 0; i < attempts->job->chains->len; i++) {
        const DpObservation *seen = &proof->observations[i];
        if (isinf (seen->margin_db))
            continue;
        if (seen->channel.transfer < SWALLOWED_TRANSFER && 2 * forecast->mse < budget->mse) {
            swallowed = TRUE;
        } else if (!dp_writer_of (attempts->layout)->learn (attempts->writer, i, seen) &&
                   seen->margin_db < forecast->margin_db) {
            /* A new survey replaces all that was learnt. */
            budget->thorough = TRUE;
            budget->least_mse = 0;
        }
    }
    if (swallowed)
        budget->least_mse = MAX (budget->least_mse, SWALLOWED_RAISE * forecast->mse);
}

DpProof *
dp_attempt (DpAttempts *attempts, GBytes *message, GError **error)
{
    double most_mse = attempts->request->most_mse;

    for (int i = 0; i < MOST_PAINTINGS && attempts->budget.mse > 0; i++) {
        g_autoptr (DpProof) proof = write_file (attempts, message, error);
        if (!proof)
            return NULL;
        g_debug ("%zu bytes at %.2f dB", g_bytes_get_size (message),
                 10 * log10 (255 * 255 / proof->mse));
        if (proof->mse > most_mse) {
            /* The mark's error and the canvas's were not quite independent. */
            attempts->budget.mse -= proof->mse - 0.99 * most_mse;
            continue;
        }
        if (!dp_progress_begin (attempts->job->progress, "proving", PROVING_SHARE, error) ||
            !dp_proof_run (proof, attempts->job, message, attempts->layout, attempts->writer,
                           attempts->needed_db, error))
            return NULL;
        learn (attempts, proof);
        return g_steal_pointer (&proof);
    }
    return NULL;
}
