/* JPEG's transform of one 8x8 block. */
#pragma once

#include "image/coefficients.h"

/* The orthonormal DCT of a block of @plane, whose edges are repeated to fill it. */
void dp_block_analyse (const DpPlane *plane, int column, int row, float *spectrum);
/* Decodes a block into @plane, to the very levels that libjpeg gives. */
void dp_block_render (const gint16 *block, const guint16 *steps, DpPlane *plane, int column,
                      int row);
