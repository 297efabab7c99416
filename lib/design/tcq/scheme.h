/* Designs of TCQ with an IRA code. */
#pragma once

#include "design/scheme.h"
#include "design/tcq/test-block.h"

typedef struct {
    DpDesign parent;
    double snr_db;
    DpTcqShape shape;    /* its gain is NAN if the polynomials were changed and it was not */
    DpTcqIraDesign code; /* without its memory and shape */
} DpTcqIraPlan;

/* The whole of the code's design, which points into @plan. */
DpTcqIraDesign dp_tcq_ira_plan_code (const DpTcqIraPlan *plan);
gsize dp_tcq_ira_plan_checks (const DpTcqIraPlan *plan);
/* Those of a steady block. */
DpTestBlockSettings dp_tcq_ira_plan_test_block (const DpTcqIraPlan *plan,
                                                const DpDesignOptions *options);

/* Its tools. */
gboolean dp_tcq_ira_measure (DpDesign *design, const DpDesignOptions *options,
                             DpDesignReport *report, GError **error);
gboolean dp_tcq_ira_tune (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                          GError **error);
gboolean dp_tcq_ira_search_trellis (DpDesign *design, const DpDesignOptions *options,
                                    DpDesignReport *report, GError **error);
gboolean dp_tcq_ira_fit (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                         GError **error);
gboolean dp_tcq_ira_trace (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                           GError **error);
