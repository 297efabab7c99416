/* The region of a tiled mark, straightened, so that its tiles are square again. */
#pragma once

#include "extract/tiled/location.h"

/* Samples to the shortest wave of the mark. */
#define DP_FLAT_WAVE 4.2

typedef struct {
    DpTileLocation location;
    DpAffine places; /* of the samples */
    DpTileMap map;   /* which says the same */
    DpPlane *mask;   /* 1 where the region and the picture are, and else 0 */
    double scale;    /* to which the location's area may be shrunk before it is straightened */
} DpFlat;

/* @outer is the mark's highest frequency, in cycles per tile. Returns FALSE if the picture shows
 * too little of the region. */
gboolean dp_flat_init (DpFlat *flat, const DpTileLocation *location, double outer);
void dp_flat_clear (DpFlat *flat);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpFlat, dp_flat_clear)

/* Straightens @plane, which shows the location's area at any size. */
DpPlane *dp_flat_straighten (const DpFlat *flat, const DpPlane *plane);
/* Bends @straight back onto the location's area. */
DpPlane *dp_flat_bend (const DpFlat *flat, const DpPlane *straight);
