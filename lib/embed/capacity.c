/* The search for the longest message that one stack of layers can prove. */
#include "embed/attempt.h"

#define MOST_ATTEMPTS 8
/* One more dB allows a message that is about this many times as long. */
#define SIZE_PER_DB 1.15
/* From this size on, a native mark's margin varies little, and its planner soon learns it. */
#define LEAST_STEADY_BYTES 2000

typedef struct {
    double least_gain;    /* the search ends when its next size is less than this times the best */
    double allowance_db;  /* plans aim this far above the margin that is needed */
    double most_trust_db; /* and lower by up to this much, if the last proof had it to spare */
    double back_off_db;   /* after a failure, the size is for this much more than was missing */
} Pace;

static const Pace coarse = {1.04, 0.3, 2, 0.2}, fine = {1.01, 0.06, 0, 0};

/* Another key and message meet other noise, and a short code's margin varies the more. */
static double
needed_margin_db (gsize size)
{
    return DP_LEAST_MARGIN_DB + 0.4 + 5 / sqrt ((double) size + 8);
}

/* Gives the longest message that every layer expects to carry with @margin_db. An upper layer's
 * estimate is the quicker, and spares the tiles those of larger sizes. */
static gsize
estimate (const DpStack *stack, double margin_db, gsize known, gsize limit)
{
    for (guint i = stack->n_layers; i-- > 0 && limit > known;) {
        DpLayer *layer = stack->layers[i];
        layer->budget.margin_db = margin_db;
        layer->budget.visibility = 0;
        DpBudget budget = layer->budget;
        budget.margin_db += layer->allowance_db;
        budget.mse = MIN (budget.mse, stack->spare_mse);
        budget.spend = i == 0 && stack->request->options->psnr_db > 0;
        limit =
            dp_writer_of (layer->layout)->estimate_capacity (layer->writer, &budget, known, limit);
    }
    return limit;
}

/* A finer search takes more attempts, which a large picture or its sample cannot afford. */
static const Pace *
choose_pace (const DpStack *stack, gsize size)
{
    const DpLayer *layer = stack->layers[0];
    return size >= LEAST_STEADY_BYTES && layer->layout == DP_LAYOUT_GRID &&
                   !(dp_chains_harm (layer->job.chains) & DP_HARM_SCALE) &&
                   !stack->request->canvas->is_sample && !dp_job_is_large (&layer->job)
               ? &fine
               : &coarse;
}

/* Each size is the writers' estimate, kept inside the bracket that the attempts have narrowed. */
gsize
dp_capacity_search (DpStack *stack, gsize known, gsize too_large, GError **error)
{
    gsize size = too_large, limit = too_large ? too_large - 1 : 0;
    const Pace *pace = &coarse;
    double trust_db = 0; /* by how much a proof has shown that the estimates are too low */

    for (int i = 0; i < MOST_ATTEMPTS && !*error; i++) {
        size =
            estimate (stack, needed_margin_db (size) + pace->allowance_db - trust_db, known, limit);
        pace = choose_pace (stack, size);
        if ((double) size <= pace->least_gain * (double) known)
            break;

        g_autoptr (GBytes) message = g_bytes_new_take (g_malloc0 (size), size);
        stack->layers[0]->budget.spend = TRUE;
        stack->needed_db = needed_margin_db (size);
        g_autoptr (DpProof) proof = dp_attempt (stack, message, error);
        double spare_db = (proof ? proof->margin_db : -INFINITY) - needed_margin_db (size);
        if (spare_db >= 0) {
            known = size;
            trust_db = MIN (spare_db, pace->most_trust_db);
            limit = MAX (limit, (gsize) sqrt ((double) known * (double) too_large));
        } else {
            /* A class of tiles that fails says little of the smaller ones. */
            if (stack->layers[stack->n_layers - 1]->layout != DP_LAYOUT_TILED)
                trust_db = 0;
            /* A mark that was lost says nothing of how far to back off, so that grows. */
            double factor = pow (SIZE_PER_DB, MAX (spare_db - pace->back_off_db, -1.0 - i));
            too_large = size;
            limit = (gsize) MAX (factor * (double) size, sqrt ((double) known * (double) size));
            limit = MIN (limit, size - 1);
        }
    }
    return known;
}
