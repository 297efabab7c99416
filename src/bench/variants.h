/* Multiplies out the lists of sizes, strengths, schemes, tools and what to survive. */
#pragma once

#include "bench/plan.h"

/* Fills in the variants of @plan, which has its tools and attacks. */
gboolean variants_add (Plan *plan, const PlanOptions *options, GError **error);
