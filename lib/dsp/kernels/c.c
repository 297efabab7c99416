/* The reference: one value at a time. */
#define WIDTH 1
#define LEVEL dp_kernels_c
#define LEVEL_NAME "c"
#include "dsp/kernels/level.h"
