/* TCQ with a non-systematic IRA code, whose bits choose between shifted codebooks. */
#pragma once

#include "code/code.h"
#include "code/graph/strata.h"
#include "code/tcq/tcq.h"

typedef struct {
    guint memory;
    const DpTcqShape *shape; /* NULL for the best known one of that memory */
    float shift;
    float more_shifts[2]; /* zeros, or two more codebooks: see codebooks.h */
    DpGraphDesign graph;
    const DpStrataDesign *strata;   /* if not NULL, in place of @graph */
    guint max_iterations, patience; /* as in DpIraLimits */
    double damping;                 /* likewise */
} DpTcqIraDesign;

DpCodeInfo dp_tcq_ira_info (const DpTcqIraDesign *design, gsize k, gsize n,
                            double threshold_snr_db);
/* Keeps nothing of @design. */
DpCode *dp_tcq_ira_new (const DpTcqIraDesign *design, gsize k, gsize n, double threshold_snr_db);
