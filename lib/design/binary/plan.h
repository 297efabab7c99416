/* Designs of the binary code, and their tools. */
#pragma once

#include "code/binary/binary.h"
#include "design/scheme.h"

typedef struct {
    DpDesign parent;
    DpBinaryDesign code;
} DpBinaryPlan;

static inline double
dp_binary_plan_rate (const DpBinaryPlan *plan)
{
    return (double) plan->parent.k / plan->parent.n;
}

/* Returns the number of checks on the accumulator, per sample. */
double dp_binary_plan_accumulated (const DpBinaryPlan *plan);
/* Returns the entropy of the noise that the two codes' rates leave room for. */
double dp_binary_plan_room (const DpBinaryPlan *plan);
/* Fails unless the rates and the erased share agree, whatever the profiles are. */
gboolean dp_binary_plan_check_rates (const DpBinaryPlan *plan, GError **error);
/* Fails unless all keys agree, so that the code can be built. */
gboolean dp_binary_plan_check (const DpBinaryPlan *plan, GError **error);

DpTool dp_binary_measure, dp_binary_choose_rate, dp_binary_trace, dp_binary_tune, dp_binary_fit;
