/* The orthonormal DCT of 8 by 8 blocks, which is JPEG's. Coefficient (u, v) is at 8 * v + u. */
#pragma once

#include <glib.h>

/* Sample (x, y) is at @origin + x * @x_step + y * @y_step. */
void dp_block_dct (const float *origin, gssize x_step, gssize y_step, float coefficients[64]);
void dp_block_add_idct (const float coefficients[64], float *origin, gssize x_step, gssize y_step);
