/* The real decoder's way through the chart of a binary code. */
#pragma once

#include "design/binary/plan.h"

/* Decodes one block of random bits at the plan's flip rate, and reports its trajectory and outcome.
 */
gboolean dp_binary_report_trajectory (const DpBinaryPlan *plan, const DpDesignOptions *options,
                                      DpDesignReport *report, GError **error);
