#include "sim/search.h"

#include <math.h>

/* A rate times a count may fall just short of a whole number. */
#define ROUNDING 1e-9

static double
count_allowed (const Goal *goal, gsize k, double n_blocks)
{
    return goal->rate * n_blocks * (goal->of_blocks ? 1 : (double) k) * (1 + ROUNDING);
}

double
goal_count_blocks (const Goal *goal, gsize k, double n_errors)
{
    return ceil (n_errors / count_allowed (goal, k, 1));
}

gboolean
goal_allows (const Goal *goal, const Tally *tally, gsize k, guint64 n_blocks)
{
    return (double) (goal->of_blocks ? tally->block_errors : tally->bit_errors) <=
           count_allowed (goal, k, (double) n_blocks);
}

static int
compare_points (gconstpointer a, gconstpointer b, gpointer sign)
{
    double difference = (*(const double *) a - *(const double *) b) * *(const int *) sign;

    return (difference > 0) - (difference < 0);
}

/* Repeats go, because a point that is confirmed again and again would pass at last by luck. */
static void
sort_points (GArray *points, gboolean falling)
{
    int sign = falling ? -1 : 1;

    g_array_sort_with_data (points, compare_points, &sign);
    for (guint i = points->len - 1; i > 0; i--)
        if (g_array_index (points, double, i) == g_array_index (points, double, i - 1))
            g_array_remove_index (points, i);
}

/* A point that misses the goal ends early, so going up in steps costs less than bisecting. The
 * point that the search ends on was picked for its good luck, and only a fresh seed is free of
 * that. */
gboolean
search_points (GArray *points, gboolean are_flip_rates, SearchRun run, gpointer data, double *found,
               GError **error)
{
    sort_points (points, are_flip_rates);
    *found = NAN;
    for (guint i = 0, attempt = 0; i < points->len && isnan (*found);) {
        double point = g_array_index (points, double, i);
        gboolean reached;

        if (!run (point, attempt, &reached, data, error))
            return FALSE;
        if (reached && attempt > 0)
            *found = point;
        attempt += reached || attempt > 0;
        i += !reached;
    }
    return TRUE;
}
