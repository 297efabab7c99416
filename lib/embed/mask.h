/* The mask says where the eye does not see a change. */
#pragma once

#include "dsp/plane.h"

/* Gives, for each sample of @luma, the variance of a change that is as hard to see as variance 1 on
 * a plain mid-grey. It is high inside texture, and low on plain ground, beside lone edges, and
 * where clipping would eat the change. It suits grain of 3 to 10 samples to the cycle. The variance
 * is raised to @power, from 0 for no masking to 1, and then lowered where the picture is
 * transparent. @opacity, of any size, may be NULL. */
DpPlane *dp_mask_new (const DpPlane *luma, const DpPlane *opacity, double power);
