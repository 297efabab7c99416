/* The mask says where the eye does not see a change. */
#pragma once

#include "dsp/plane.h"

/* Gives 0 at @from, 1 at @to, and a straight line between. */
static inline float
dp_ramp (float value, float from, float to)
{
    return CLAMP ((value - from) / (to - from), 0.0F, 1.0F);
}

/* What masks are made from, at half the size of a picture. */
typedef struct {
    DpPlane *level;
    /* The mean size of the fine detail, in levels. The first counts what is on all sides of a
     * place, and the second only what is all round it for some way, which leaves out lone edges. */
    DpPlane *detail, *texture;
} DpGround;

void dp_ground_init (DpGround *ground, const DpPlane *luma);
void dp_ground_clear (DpGround *ground);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpGround, dp_ground_clear)

/* Gives, for each sample of @luma, the variance of a change that is as hard to see as variance 1 on
 * a plain mid-grey. It is high inside texture, and low on plain ground, beside lone edges, and
 * where clipping would eat the change. It suits grain of 3 to 10 samples to the cycle. The variance
 * is raised to @power, from 0 for no masking to 1, and then lowered where the picture is
 * transparent. @opacity, of any size, may be NULL. */
DpPlane *dp_mask_new (const DpPlane *luma, const DpPlane *opacity, double power);
