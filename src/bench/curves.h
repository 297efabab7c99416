/* Bench's results as charts. */
#pragma once

#include "bench/results.h"
#include "report/chart.h"

/* Returns the names of the charts that @plan gives. Attacks that differ only in their first number
 * share a chart, named like them without it: "jpeg", or "resize+jpeg:75". Searches give "capacity".
 */
GPtrArray *curves_list (const Plan *plan);
Chart *curves_draw (const Results *results, const char *name);
