/* Degree profiles that cross a measured tunnel in the fewest iterations, by linear programming. */
#pragma once

#include "design/tcq/evolution.h"

typedef struct {
    double rate; /* variables for each check */
    guint max_degree;
} DpProfileGoal;

/* Sets the variables of @graph, as in @evolution. If its checks lie in runs, it also moves their
 * shares some way. Where the tunnel cannot be opened, it gives the profiles that come nearest. */
gboolean dp_profile_fit (const DpTcqEvolution *evolution, const DpProfileGoal *goal,
                         DpGraphDesign *graph, GError **error);
