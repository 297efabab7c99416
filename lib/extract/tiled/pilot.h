/* The keyed pilots: they tell a mark's class, orientation and shift, and then its gain. */
#pragma once

#include "mark/tiled/map.h"

/* Of some 10^5 wrong fits to a lattice, one passes the first about once in 50, and the second once
 * in 10^11. A mark that can be decoded has about the second. */
#define DP_PILOT_FAIR_EVIDENCE 16.0
#define DP_PILOT_SURE_EVIDENCE 38.0

/* The spectrum of @detail stacked into one tile, good up to @outer cycles per tile. */
DpTransform *dp_pilot_stack (const DpPlane *detail, const DpTileMap *map, double outer);

/* Turns, mirrors and shifts @map, with which @tile was stacked, to fit the pattern's pilots best,
 * with either sign.
 * Returns the evidence for that fit, in nats: one wrong fit reaches e with a chance of exp (-e). */
double dp_pilot_align (const DpTransform *tile, const DpTilePattern *pattern, DpTileMap *map);

/* Tells whether folded @values come from a negative of the picture. */
gboolean dp_pilot_is_negative (const DpTilePattern *pattern, const float *values);
/* Brings folded @values to the code's units: takes out what is left of the shift, the sign, the
 * gain, and its fall with frequency. FALSE if the pilots are not there. */
gboolean dp_pilot_calibrate (const DpTilePattern *pattern, float *values);
/* The same, but with all the waves of a @reference for pilots. */
gboolean dp_pilot_match (const DpTilePattern *pattern, const float *reference, float *values);
