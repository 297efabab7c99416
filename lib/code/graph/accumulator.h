/* The detector of a plain IRA code: the accumulator alone, whose bits have evidence of their own.
 */
#pragma once

#include "code/graph/ira.h"

typedef struct {
    DpDetector parent;
    gsize n_checks;
    gsize n_systematic;    /* the first checks, which pass the accumulator by */
    const float *evidence; /* by check: a soft bit on its coded bit, never certain */
    float *belief;         /* gets the same from the graph */
} DpAccumulator;

/* Borrows both arrays. */
DpAccumulator dp_accumulator_make (gsize n_checks, gsize n_systematic, const float *evidence,
                                   float *belief);
/* Writes the coded bit of each check of @graph. */
void dp_accumulator_encode (const DpGraph *graph, gsize n_systematic, const guint8 *bits,
                            guint8 *coded);
