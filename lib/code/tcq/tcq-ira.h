/* TCQ with a non-systematic IRA code, whose bits choose between shifted codebooks. */
#pragma once

#include "code/graph/strata.h"
#include "code/tcq/detector.h"

typedef struct {
    guint memory;
    const DpTcqShape *shape; /* NULL for the best known one of that memory */
    float shifts[4];         /* of the codebooks; see dp_checks_per_sample */
    DpGraphDesign graph;
    const DpStrataDesign *strata; /* if not NULL, in place of @graph */
    DpIraLimits limits;
} DpTcqIraDesign;

DpCodeInfo dp_tcq_ira_info (const DpTcqIraDesign *design, gsize k, gsize n,
                            double threshold_snr_db);
/* Keeps nothing of @design. */
DpCode *dp_tcq_ira_new (const DpTcqIraDesign *design, gsize k, gsize n, double threshold_snr_db);
