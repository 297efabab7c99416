/* The search for the longest message that one writer can prove. */
#include "embed/attempt.h"

#define MOST_ATTEMPTS 8
/* One more dB allows a message that is about this many times as long. */
#define SIZE_PER_DB 1.15
/* The search ends when its next size is less than this many times the best. */
#define LEAST_GAIN 1.04
/* Plans aim this far above the margin that is needed. */
#define ALLOWANCE_DB 0.3

/* Another key and message meet other noise, and a short code's margin varies the more. */
static double
needed_margin_db (gsize size)
{
    return DP_LEAST_MARGIN_DB + 0.4 + 5 / sqrt ((double) size + 8);
}

/* Each size is the writer's estimate, kept inside the bracket that the attempts have narrowed. */
gsize
dp_capacity_search (DpAttempts *attempts, gsize known, gsize too_large, GError **error)
{
    const DpWriter *class = dp_writer_of (attempts->layout);
    gsize size = too_large, limit = too_large ? too_large - 1 : 0;
    double spare_db = 0;

    for (int i = 0; i < MOST_ATTEMPTS && !*error; i++) {
        DpBudget *budget = &attempts->budget;
        budget->margin_db = needed_margin_db (size) + ALLOWANCE_DB - CLAMP (spare_db, 0, 2);
        budget->spend = attempts->request->options->psnr_db > 0;
        size = class->estimate_capacity (attempts->writer, budget, known, limit);
        if ((double) size <= LEAST_GAIN * (double) known)
            break;

        g_autoptr (GBytes) message = g_bytes_new_take (g_malloc0 (size), size);
        budget->spend = TRUE;
        attempts->needed_db = needed_margin_db (size);
        g_autoptr (DpProof) proof = dp_attempt (attempts, message, error);
        spare_db = (proof ? proof->margin_db : -INFINITY) - needed_margin_db (size);
        if (spare_db >= 0) {
            known = size;
            limit = MAX (limit, (gsize) sqrt ((double) known * (double) too_large));
        } else {
            /* A mark that was lost says nothing of how far to back off, so that grows. */
            double factor = pow (SIZE_PER_DB, MAX (spare_db - 0.2, -1.0 - i));
            too_large = size;
            limit = (gsize) MAX (factor * (double) size, sqrt ((double) known * (double) size));
            limit = MIN (limit, size - 1);
        }
    }
    return known;
}
