/* Where the eye does not see a change. */
#pragma once

#include "dsp/plane.h"

/* For each sample of @luma, the variance of a change that is as hard to see as variance 1 on a
 * plain mid-grey. It is high inside texture, and low on plain ground, beside lone edges, and where
 * clipping or transparency would eat the change. It suits grain of 3 to 10 samples to the cycle.
 * @opacity, of any size, may be NULL. */
DpPlane *dp_mask_new (const DpPlane *luma, const DpPlane *opacity);
/* The mask raised to @power, from 0 for no masking to 1. Transparency always counts in full. */
DpPlane *dp_mask_new_raised (const DpPlane *luma, const DpPlane *opacity, double power);
