/* A packed body, of format 2, has one site for each sample: the lowest ranks of a native frame, as
 * far as its length needs them.
 *
 * JPEG's noise rises with the rank. So no other sites are as quiet, and a decoder gains by trusting
 * the lowest most. The header's tilt says by how much. */
#pragma once

#include "mark/grid/projection.h"

#define DP_N_TILTS 8

/* How a packed body lies over the ranks, under an average key. */
typedef struct {
    DpBand band;
    double shares[DP_N_BLOCK_RANKS]; /* of the samples */
    /* Of the noise that the decoder expects. Over the samples, their geometric mean is 1. */
    double noise_factors[DP_N_BLOCK_RANKS];
} DpPacking;

/* In both of these, the frame has room for @n samples beside its header. */
void dp_packing_init (DpPacking *packing, const DpFrame *frame, gsize n, guint tilt);
/* @taken is the header's projection. */
DpProjection *dp_packed_projection_new (gsize n, const DpProjection *taken, DpStream *stream);
