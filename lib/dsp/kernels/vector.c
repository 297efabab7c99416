/* The 128-bit vectors that every 64-bit processor has: SSE2, NEON and the like. */
#define WIDTH 4
#define LEVEL dp_kernels_vector
#define LEVEL_NAME "vector"
#include "dsp/kernels/level.h"
