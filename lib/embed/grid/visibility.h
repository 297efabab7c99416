/* Predicts what masking costs in energy, and how visible a mark will be, without shaping it. */
#pragma once

#include "dsp/plane.h"
#include "mark/grid/frame.h"

#define DP_MASK_QUANTILES 16

typedef struct {
    float quantiles[DP_MASK_QUANTILES]; /* of the mask */
    int width, height;                  /* of the picture */
} DpVisibility;

/* Both are factors on the energy of the unmasked mark. */
typedef struct {
    double energy, visibility;
} DpMaskingCost;

void dp_visibility_init (DpVisibility *visibility, const DpPlane *mask, int width, int height);
DpMaskingCost dp_visibility_predict (const DpVisibility *visibility, const DpFrame *frame,
                                     DpBand band, gsize n_samples, double masking);
