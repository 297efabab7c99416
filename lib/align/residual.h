/* What is left of a found picture once the original is taken away: the mark, and noise.
 *
 *   residual = detail (tone (found)) - kernel * detail (original) - what each block's own gain,
 *              shift and blur explain */
#pragma once

#include "align/placement.h"

#define DP_KERNEL_RADIUS 3
#define DP_KERNEL_SIDE (2 * DP_KERNEL_RADIUS + 1)

typedef struct {
    DpPlane *plane; /* in the original's levels; zero where nothing is seen */
    DpPlane *seen;  /* 1 or 0 */
    /* The blur or sharpening that the picture went through. Its mark went through it too. */
    float kernel[DP_KERNEL_SIDE][DP_KERNEL_SIDE];
} DpResidual;

/* @view is the original in @frame. */
void dp_residual_init (DpResidual *residual, const DpPlacement *placement, const DpFrame *frame,
                       const DpPlane *view, const DpPlane *found);
void dp_residual_clear (DpResidual *residual);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpResidual, dp_residual_clear)

/* Gives a weight for each sample of @noise: 1 over its local variance where it is @seen, scaled so
 * that a typical one is near 1. */
DpPlane *dp_noise_weights (const DpPlane *noise, const DpPlane *seen);
