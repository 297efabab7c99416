/* Multiplies out the lists of sizes, strengths, schemes, tools and what to survive. */
#pragma once

#include "bench/plan.h"

/* Fills in the variants of @plan, which has its tools and attacks. In @options, bytes and
 * search_psnr must be set; search is NULL for no search. */
gboolean variants_add (Plan *plan, const PlanOptions *options, GError **error);
