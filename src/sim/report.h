/* How sim shows its codes and its results. */
#pragma once

#include "kit/record.h"

/* Prints every built-in code, as a table or as JSON Lines. */
gboolean sim_print_codes (gboolean json, GError **error);

/* Prints one row of the table, under the table's heading if it is the @first. */
void sim_print_row (JsonObject *result, gboolean first);
/* Prints the outcome of a search, whose last @result is the confirmation that reached the goal. */
void sim_print_verdict (JsonObject *result);
/* @results holds a JsonObject for each point, and is not empty. */
GString *sim_format_csv (const GPtrArray *results);
