/* Built with -mavx2 -mfma. */
#define WIDTH 8
#define LEVEL dp_kernels_avx2
#define LEVEL_NAME "avx2"
#include "dsp/kernels/level.h"
