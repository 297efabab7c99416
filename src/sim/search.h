/* The search for the hardest channel on which a code reaches an error rate. */
#pragma once

#include "sim/tally.h"

typedef struct {
    gboolean of_blocks; /* or of bits */
    double rate;
} Goal;

/* Returns the fewest blocks of @k bits in which the @goal allows @n_errors. */
double goal_count_blocks (const Goal *goal, gsize k, double n_errors);
/* Returns whether @tally has no more errors than the @goal allows in @n_blocks of @k bits. */
gboolean goal_allows (const Goal *goal, const Tally *tally, gsize k, guint64 n_blocks);

/* Simulates one point on the user's seed plus @attempt. The search is attempt 0, and each
 * confirmation has a number of its own. Returns FALSE on an error. */
typedef gboolean (*SearchRun) (double point, guint attempt, gboolean *reached, gpointer data,
                               GError **error);

/* Sorts @points, which are SNRs or flip rates, the hardest first, and goes through them until one
 * reaches the goal. From there it goes on with confirmations until one does too, and sets @found to
 * that point, or to NAN. */
gboolean search_points (GArray *points, gboolean are_flip_rates, SearchRun run, gpointer data,
                        double *found, GError **error);
