/* The detail of a picture in the mark's band, weighted by how little of the picture is in its way.
 *
 * The band is split in four directions, and each is divided by its own local variance. An edge or
 * a ripple then drowns the mark in one direction only. */
#pragma once

#include "mark/tiled/map.h"

typedef struct {
    double inner, outer; /* in cycles per sample */
    double angle;        /* of the first direction */
} DpPassband;

typedef struct {
    DpPlane *weighted[DP_TILE_N_DIRECTIONS];
    DpPlane *response[DP_TILE_N_DIRECTIONS]; /* how much of a typical mark each sample holds */
    double level; /* weighted / response times this is in levels of luma */
} DpDetail;

/* The band's filter at a @frequency: 1 inside, with a ramp beyond each edge. Steeper ramps would
 * spread a picture's edges over the plain ground beside them, where the mark is clearest. */
static inline float
dp_passband_gain (float inner, float outer, float frequency)
{
    float gain = 1 + MIN (frequency - inner, outer - frequency) * (2.5F / outer);
    gain = MIN (gain, 1.0F);
    return MAX (gain, 0.0F);
}

void dp_detail_init (DpDetail *detail, const DpPlane *luma, const DpPassband *band);
void dp_detail_clear (DpDetail *detail);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpDetail, dp_detail_clear)

/* The sum of the four weighted planes. */
DpPlane *dp_detail_merge (const DpDetail *detail);
/* The same straight from @luma, in less memory. */
DpPlane *dp_detail_sum (const DpPlane *luma, const DpPassband *band);
