/* Designs of TCQ with an IRA code. */
#pragma once

#include "code/tcq/tcq-ira.h"
#include "design/scheme.h"

typedef struct {
    DpDesign parent;
    double snr_db;
    DpTcqShape shape;    /* its gain is NAN if the polynomials were changed and it was not */
    DpTcqIraDesign code; /* without its memory and shape */
} DpTcqIraPlan;

static inline gsize
dp_tcq_ira_plan_checks (const DpTcqIraPlan *plan)
{
    return (gsize) plan->parent.n * dp_checks_per_sample (plan->code.shifts);
}

DpTool dp_tcq_ira_measure, dp_tcq_ira_tune, dp_tcq_ira_search_trellis, dp_tcq_ira_fit,
    dp_tcq_ira_trace;
