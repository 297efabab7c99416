#include "embed/attempt.h"

#include "mark/tiled/pattern.h"

/* A plan that falls this far short is not worth an attempt, even to learn from. */
#define HOPELESS_MARGIN_DB (-2.5)
/* The bound for a layer over long tiles. Its forecast is surer, and their proof is slow. */
#define HOPELESS_OVER_LONG_TILES_DB (-0.5)
/* Below this transfer a mark fell into a compressor's dead zone, and only strength gets it out. */
#define SWALLOWED_TRANSFER 0.4
#define SWALLOWED_RAISE 3

/* When all of a budget is to be spent, colour is offered this share. */
#define COLOUR_SHARE 0.22

/* A painting that spent too much is followed by one that aims at this share of the budget. */
#define AIMED_SHARE 0.99
/* With no layer in colour, the error over R, G and B may be this many times the bound. */
#define MOST_SPILL 1.2

#define MOST_REDRAFTS 3
#define MOST_TRIMS 6
#define MOST_PAINTINGS 4

/* Each stage of an attempt counts as this share of the work that is left. */
#define PLANNING_SHARE 0.05
#define MARKING_SHARE 0.15
#define PROVING_SHARE 0.75

/* Drafts the mark until its cost is near the budget, and then scales it by the last few per cent.
 * Returns its cost, which may still be too high. */
static double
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
    return mse;
}

/* Plans from the top down, as the bottom layer has what the others leave. Sets the @budgets that
 * the plans are for. Returns FALSE if they are hopeless, or would make the same picture again. */
static gboolean
plan_layers (const DpStack *stack, GBytes *message, DpBudget *budgets)
{
    double left = stack->spare_mse;
    gboolean is_new = FALSE;
    for (guint i = stack->n_layers; i-- > 0;) {
        DpLayer *layer = stack->layers[i];
        const DpWriter *class = dp_writer_of (layer->layout);
        DpForecast last = layer->forecast;
        double hopeless_db = i > 0 && g_bytes_get_size (message) > DP_TILE_MOST_SHORT_BYTES
                                 ? HOPELESS_OVER_LONG_TILES_DB
                                 : HOPELESS_MARGIN_DB;
        budgets[i] = layer->budget;
        budgets[i].margin_db += layer->allowance_db;
        if (i == 0 && stack->offers_colour)
            left *= 1 - COLOUR_SHARE;
        budgets[i].mse = MIN (budgets[i].mse, left);
        if (!(budgets[i].mse > 0) ||
            !class->plan (layer->writer, message, &budgets[i], &layer->forecast) ||
            (layer->forecast.margin_db < hopeless_db && !stack->tries_hopeless))
            return FALSE;
        is_new |= layer->forecast.mse != last.mse ||
                  (class->learn && layer->forecast.margin_db != last.margin_db);
        left -= DP_RESERVE * layer->forecast.mse;
    }
    return is_new;
}

/* Drafts from the bottom up, so that each layer makes good what those below do to it. Colour has
 * what the luma leaves. Gives the bottom layer's change in @bottom. */
static gboolean
draft_layers (const DpStack *stack, DpBudget *budgets, DpChange *bottom)
{
    double left = stack->spare_mse;
    for (guint i = 0; i < stack->n_layers; i++) {
        DpLayer *layer = stack->layers[i];
        const DpWriter *class = dp_writer_of (layer->layout);
        layer->job.below = *bottom;
        budgets[i].mse = MIN (budgets[i].mse, left);
        layer->proven.mse = fit_budget (class, layer->writer, &budgets[i]);
        layer->is_at_limit = budgets[i].spend || layer->proven.mse > 0.93 * budgets[i].mse;
        if (!(layer->proven.mse <= budgets[i].mse))
            return FALSE;
        left -= layer->proven.mse;

        double reserved =
            i + 1 < stack->n_layers ? DP_RESERVE * stack->layers[i + 1]->forecast.mse : 0;
        if (class->finish)
            *bottom = class->finish (layer->writer, dp_request_allows_colour (stack->request)
                                                        ? left - reserved - stack->colour_debt
                                                        : 0);
    }
    return TRUE;
}

static DpProof *
write_file (const DpStack *stack, GBytes *message, GError **error)
{
    const DpLayer *top = stack->layers[stack->n_layers - 1];
    DpProgress *progress = stack->request->progress;
    DpBudget budgets[DP_MOST_LAYERS];
    DpChange bottom = {0};
    if (!dp_progress_begin (progress, "planning", PLANNING_SHARE, error) ||
        !plan_layers (stack, message, budgets) ||
        !dp_progress_begin (progress, "marking", MARKING_SHARE, error))
        return NULL;
    gboolean fits = draft_layers (stack, budgets, &bottom);
    if (!dp_progress_advance (progress, 0.5, error) || !fits)
        return NULL;
    g_autoptr (DpImage) marked = dp_writer_of (top->layout)->paint (top->writer, error);
    /* The proof of tiles and the search for earlier marks would take too much memory together. */
    if (stack->layers[0]->layout == DP_LAYOUT_TILED)
        dp_canvas_await_search (top->job.canvas);
    dp_canvas_make_room (top->job.canvas);
    DpProof *proof = marked ? dp_proof_new (&stack->layers[0]->job, marked, error) : NULL;
    if (proof)
        proof->has_colour = bottom.cb != NULL;
    return proof;
}

static void
learn (DpLayer *layer, const DpObservation *observations)
{
    const DpForecast *forecast = &layer->forecast;
    DpBudget *budget = &layer->budget;
    gboolean swallowed = FALSE;

    layer->allowance_db = 0;
    for (guint i = 0; i < layer->job.chains->len; i++) {
        const DpObservation *seen = &observations[i];
        if (isinf (seen->margin_db))
            continue;
        if (seen->channel.transfer < SWALLOWED_TRANSFER && 2 * forecast->mse < budget->mse) {
            swallowed = TRUE;
        } else if (!dp_writer_of (layer->layout)->learn (layer->writer, i, seen) &&
                   seen->margin_db < forecast->margin_db) {
            /* A new survey replaces all that was learnt. */
            budget->thorough = TRUE;
            budget->least_mse = 0;
        }
    }
    if (swallowed)
        budget->least_mse = MAX (budget->least_mse, SWALLOWED_RAISE * forecast->mse);
}

/* Gives the margin below which the rest of a proof is not worth running, or 0. On a large picture,
 * that is where a native or scaled layer is sure to be made again. */
static double
find_needed_db (const DpStack *stack, const DpLayer *layer)
{
    if (stack->needed_db > 0 || layer->layout != DP_LAYOUT_GRID || !dp_job_is_large (&layer->job))
        return stack->needed_db;
    return layer->is_at_limit ? DP_LEAST_MARGIN_DB : dp_stack_fair_db (stack);
}

/* Each layer has to survive its own chains. The upper one's are the quicker, so they go first. */
static gboolean
prove (const DpStack *stack, DpProof *proof, GBytes *message, GError **error)
{
    for (guint i = 0; i < stack->n_layers; i++)
        stack->layers[i]->proven.margin_db = NAN;
    for (guint i = stack->n_layers; i-- > 0 && !proof->is_partial;) {
        DpLayer *layer = stack->layers[i];
        double needed_db = find_needed_db (stack, layer);
        g_autofree DpObservation *seen = g_new (DpObservation, layer->job.chains->len);
        if (!dp_progress_begin (layer->job.progress, "proving", PROVING_SHARE / (1 + 3 * i),
                                error) ||
            !dp_proof_run (proof, layer, message, needed_db, seen, error))
            return FALSE;
        learn (layer, seen);
        proof->is_partial |= i > 0 && needed_db > 0 && proof->margin_db < needed_db;
    }
    return TRUE;
}

/* The errors of the layers and of the canvas are not quite independent. If they add up to too much,
 * this and the next lower what the next painting may spend. */
static gboolean
keeps_luma_budget (DpStack *stack, const DpProof *proof)
{
    double most_mse = stack->request->most_mse;
    if (proof->mse > most_mse)
        stack->spare_mse -= proof->mse - AIMED_SHARE * most_mse;
    return proof->mse <= most_mse;
}

/* Colour has one chance to come within bounds. */
static gboolean
keeps_colour_budget (DpStack *stack, const DpProof *proof, GError **error)
{
    const DpRequest *request = stack->request;
    double aimed = AIMED_SHARE * request->most_mse;
    /* Where one channel clips, the others change the more. */
    gboolean may_spill = request->is_open_ended && request->canvas->spent_mse == 0 &&
                         proof->mse > request->most_mse / 2;
    double rgb_mse = proof->has_colour || may_spill
                         ? dp_image_colour_mse (request->canvas->original, proof->image, error)
                         : 0;
    if (*error)
        return FALSE;
    if (rgb_mse <= (proof->has_colour ? 1 : MOST_SPILL) * request->most_mse)
        return TRUE;
    if (!proof->has_colour) {
        stack->spare_mse = proof->mse * MOST_SPILL * aimed / rgb_mse;
        return FALSE;
    }
    stack->colour_debt = stack->colour_debt > 0 ? INFINITY : 1.2 * (rgb_mse - aimed);
    stack->offers_colour &= stack->colour_debt < COLOUR_SHARE * stack->spare_mse / 2;
    return FALSE;
}

DpProof *
dp_attempt (DpStack *stack, GBytes *message, GError **error)
{
    for (int i = 0; i < MOST_PAINTINGS && !*error; i++) {
        g_autoptr (DpProof) proof = write_file (stack, message, error);
        if (!proof)
            return NULL;
        g_debug ("%zu bytes at %.2f dB", g_bytes_get_size (message),
                 10 * log10 (255 * 255 / proof->mse));
        /* Measuring the colours keeps the original's in memory. So where they can hardly be beyond
         * bounds, that waits until the chains have given theirs back. */
        const DpRequest *request = stack->request;
        gboolean waits = request->canvas->spent_mse == 0 && proof->mse < request->most_mse / 3;
        if (keeps_luma_budget (stack, proof) &&
            (waits || keeps_colour_budget (stack, proof, error))) {
            if (!prove (stack, proof, message, error))
                return NULL;
            if (!waits || keeps_colour_budget (stack, proof, error))
                return g_steal_pointer (&proof);
        }
        stack->layers[0]->forecast.mse = 0;
    }
    return NULL;
}
