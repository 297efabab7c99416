/* Built with -mavx512f. */
#define WIDTH 16
#define LEVEL dp_kernels_avx512
#define LEVEL_NAME "avx512"
#include "dsp/kernels/level.h"
