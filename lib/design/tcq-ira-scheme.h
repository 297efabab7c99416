/* Designs of TCQ with an IRA code. */
#pragma once

#include "code/tcq-ira.h"
#include "design/scheme.h"

typedef struct {
    DpDesign parent;
    double snr_db;
    DpTcqShape shape;    /* its gain is NAN if the polynomials were changed and it was not */
    DpTcqIraDesign code; /* without its memory and shape */
} DpTcqIraPlan;

/* The whole of the code's design, which points into @plan. */
DpTcqIraDesign dp_tcq_ira_plan_code (const DpTcqIraPlan *plan);
