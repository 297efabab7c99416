#include "dsp/block.h"

#include "dsp/clones.h"

/* cos (k pi / 16) / 2 */
#define C1 0.49039264F
#define C2 0.46193977F
#define C3 0.41573481F
#define C4 0.35355339F
#define C5 0.27778512F
#define C6 0.19134172F
#define C7 0.09754516F

/* clang-format off */
static const float basis[64] = {
    C4,  C4,  C4,  C4,  C4,  C4,  C4,  C4,
    C1,  C3,  C5,  C7, -C7, -C5, -C3, -C1,
    C2,  C6, -C6, -C2, -C2, -C6,  C6,  C2,
    C3, -C7, -C1, -C5,  C5,  C1,  C7, -C3,
    C4, -C4, -C4,  C4,  C4, -C4, -C4,  C4,
    C5, -C1,  C7,  C3, -C3, -C7,  C1, -C5,
    C6, -C2,  C2, -C6, -C6,  C2, -C2,  C6,
    C7, -C5,  C3, -C1,  C1, -C3,  C5, -C7,
};

static const float transposed[64] = {
    C4,  C1,  C2,  C3,  C4,  C5,  C6,  C7,
    C4,  C3,  C6, -C7, -C4, -C1, -C2, -C5,
    C4,  C5, -C6, -C1, -C4,  C7,  C2,  C3,
    C4,  C7, -C2, -C5,  C4,  C3, -C6, -C1,
    C4, -C7, -C2,  C5,  C4, -C3, -C6,  C1,
    C4, -C5, -C6,  C1, -C4, -C7,  C2, -C3,
    C4, -C3,  C6,  C7, -C4,  C1, -C2,  C5,
    C4, -C1,  C2, -C3,  C4, -C5,  C6, -C7,
};
/* clang-format on */

/* Only @b needs its rows contiguous. */
DP_INLINE void
multiply (const float *a, gssize x_step, gssize y_step, const float *b, float *product)
{
    for (int y = 0; y < 8; y++, a += y_step, product += 8)
#pragma omp simd
        for (int x = 0; x < 8; x++) {
            float sum = 0;
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++)
                sum += a[i * x_step] * b[8 * i + x];
            product[x] = sum;
        }
}

/* @left times the block times @right. */
DP_CLONED static void
transform (const float *left, const float *origin, gssize x_step, gssize y_step, const float *right,
           float *result)
{
    float rows[64];
    multiply (origin, x_step, y_step, right, rows);
    multiply (left, 1, 8, rows, result);
}

void
dp_block_dct (const float *origin, gssize x_step, gssize y_step, float coefficients[64])
{
    transform (basis, origin, x_step, y_step, transposed, coefficients);
}

void
dp_block_add_idct (const float coefficients[64], float *origin, gssize x_step, gssize y_step)
{
    float samples[64];
    transform (transposed, coefficients, 1, 8, basis, samples);
    for (int y = 0; y < 8; y++)
        for (int x = 0; x < 8; x++)
            origin[x * x_step + y * y_step] += samples[8 * y + x];
}
