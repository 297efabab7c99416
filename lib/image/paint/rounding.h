/* How a change is rounded onto a JPEG component's coefficients.
 *
 * Coarse steps add noise to a faint change; fine ones cost bytes. Each step may be divided by one
 * of its factors, which loses nothing of the picture. A coefficient that is zero is much cheaper
 * to leave so, and has a wider dead zone. A gain makes up for what dead zones swallow. */
#pragma once

#include "image/jpeg/coefficients.h"

typedef struct {
    guint16 steps[DP_BLOCK_AREA];    /* the new quantizer steps */
    gint16 divisors[DP_BLOCK_AREA];  /* the old step over the new */
    float scales[DP_BLOCK_AREA];     /* the gain over the new step */
    float dead_zones[DP_BLOCK_AREA]; /* the least change, in new steps, that moves a zero */
} DpRounding;

/* Finds the most accurate rounding of changes like @typical that adds at most @spare_bits to the
 * file. It takes more bits only if the change would otherwise be lost in rounding noise. */
void dp_rounding_plan (DpRounding *rounding, const DpComponent *component, DpResizer *typical,
                       double spare_bits);
/* Adds a change, given by its @spectrum, to the block @host. */
void dp_rounding_apply (const DpRounding *rounding, const gint16 *host, const float *spectrum,
                        gint16 *painted);
