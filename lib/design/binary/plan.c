#include "design/binary/plan.h"

#include <math.h>

#define LEAST_ROOM 0.01
#define LEAST_CHECKS 0.02

double
dp_binary_plan_accumulated (const DpBinaryPlan *plan)
{
    return 1 - (plan->code.punctured ? 0 : plan->code.erased_ppm / 1e6) -
           (plan->code.graph.systematic ? dp_binary_plan_rate (plan) : 0);
}

double
dp_binary_plan_room (const DpBinaryPlan *plan)
{
    return 1 - dp_binary_plan_rate (plan) - plan->code.steps_ppm / 1e6;
}

gboolean
dp_binary_plan_check_rates (const DpBinaryPlan *plan, GError **error)
{
    double rate = dp_binary_plan_rate (plan);

    if (dp_binary_plan_room (plan) < LEAST_ROOM)
        return dp_design_fail (&plan->parent, "quantizer-rate", error,
                               "with %.4g bits to a sample, quantizer-rate must be at most %.4g",
                               rate, 1 - LEAST_ROOM - rate);
    if (1 - plan->code.erased_ppm / 1e6 - rate < LEAST_CHECKS)
        return dp_design_fail (&plan->parent, "erased", error,
                               "with %.4g bits to a sample, erased must be at most %.4g", rate,
                               1 - LEAST_CHECKS - rate);
    return TRUE;
}

gboolean
dp_binary_plan_check (const DpBinaryPlan *plan, GError **error)
{
    const DpDesign *design = &plan->parent;
    guint size = plan->code.circulant;

    if (!dp_binary_plan_check_rates (plan, error))
        return FALSE;
    if (size && (!plan->code.punctured || plan->code.graph.systematic))
        return dp_design_fail (design, "circulant", error,
                               "a quasi-cyclic code must be punctured, and not systematic");
    if (size && (design->k % size || design->n % size || design->k / size < DP_CODEC_MIN_BITS))
        return dp_design_fail (design, "circulant", error,
                               "circulant must divide bits and samples, and be at most %u",
                               design->k / DP_CODEC_MIN_BITS);
    return dp_design_check_graph (design, &plan->code.graph, design->k,
                                  lround (dp_binary_plan_accumulated (plan) * design->n), error);
}
