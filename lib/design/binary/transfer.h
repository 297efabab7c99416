/* The transfer function of BCJR on the quantizer, measured by running it. */
#pragma once

#include "design/binary/mixture.h"
#include "design/binary/plan.h"

#define DP_TRANSFER_POINTS 11

/* BCJR's output depends on little but the mean information of its priors, so one table serves all
 * the flip rates that the plan's rates could stand. */
typedef struct {
    double information[DP_TRANSFER_POINTS];  /* rising; in bits for each sample */
    DpMixture extrinsic[DP_TRANSFER_POINTS]; /* at the positions that are not erased */
} DpTransfer;

void dp_transfer_measure (DpTransfer *transfer, const DpMixtureRules *rules,
                          const DpBinaryPlan *plan, const DpDesignOptions *options);
DpMixture dp_transfer_apply (const DpTransfer *transfer, double information);
