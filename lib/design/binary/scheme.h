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

/* For each sample, the checks on the accumulator. */
double dp_binary_plan_accumulated (const DpBinaryPlan *plan);
/* The entropy of the noise that the two codes' rates leave room for. */
double dp_binary_plan_room (const DpBinaryPlan *plan);
/* Whether the rates and the erased share agree, whatever the profiles are. */
gboolean dp_binary_plan_check_rates (const DpBinaryPlan *plan, GError **error);

gboolean dp_binary_measure (DpDesign *design, const DpDesignOptions *options,
                            DpDesignReport *report, GError **error);
gboolean dp_binary_choose_rate (DpDesign *design, const DpDesignOptions *options,
                                DpDesignReport *report, GError **error);
gboolean dp_binary_trace (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                          GError **error);
gboolean dp_binary_tune (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                         GError **error);
gboolean dp_binary_fit (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                        GError **error);
