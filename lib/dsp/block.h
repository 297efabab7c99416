/* The orthonormal DCT of 8 by 8 blocks, which is JPEG's. Coefficient (u, v) is at 8 * v + u. */
#pragma once

#include "dsp/plane.h"

#define DP_BLOCK_SIDE 8
#define DP_BLOCK_AREA 64

/* The natural index of each place in JPEG's zigzag order. */
extern const guint8 dp_zigzag[DP_BLOCK_AREA];

/* Sample (x, y) is at @origin + x * @x_step + y * @y_step. */
void dp_block_dct (const float *origin, gssize x_step, gssize y_step,
                   float coefficients[DP_BLOCK_AREA]);
void dp_block_add_idct (const float coefficients[DP_BLOCK_AREA], float *origin, gssize x_step,
                        gssize y_step);

/* Takes the DCT of a block of @plane, whose edges are repeated to fill it. */
void dp_block_analyse (const DpPlane *plane, int column, int row,
                       float coefficients[DP_BLOCK_AREA]);
/* Decodes a JPEG's block into @plane, to the very levels that libjpeg gives. */
void dp_block_render (const gint16 *quantized, const guint16 *steps, DpPlane *plane, int column,
                      int row);
