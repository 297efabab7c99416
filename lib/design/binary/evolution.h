/* Density evolution on the graph and the accumulator, joined with the measured transfer of BCJR.
 * It takes the checks to be in random order. */
#pragma once

#include "design/binary/transfer.h"

/* These are the entropies of the messages that are sent in one iteration. */
typedef struct {
    double sent;                      /* by the variables, at its start */
    double by_degree[DP_MAX_DEGREES]; /* by those of each entry of the profile, at its end */
    double evidence, belief;          /* on the graph's bits: from BCJR, and to it */
} DpEvolutionStep;

/* Returns the highest flip rate at which a long block decodes in some hundreds of iterations, or 0
 * if there is none. */
double dp_evolve_threshold (const DpMixtureRules *rules, const DpBinaryPlan *plan,
                            const DpTransfer *transfer);
/* Returns a DpEvolutionStep for each iteration at @flip_rate, until it has decoded or stalled. */
GArray *dp_evolve (const DpMixtureRules *rules, const DpBinaryPlan *plan,
                   const DpTransfer *transfer, double flip_rate);
