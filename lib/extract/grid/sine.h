/* A quick sine, for the phases of a header's samples. */
#pragma once

#include "dsp/clones.h"

/* To within 1e-4, for a few turns. libm's would not be vectorised. */
DP_INLINE float
dp_sine_of_turns (float turns)
{
    float x = turns - (float) ((int) (turns + 1024.5F) - 1024), s = x * x;
    return x * (1 - 4 * s) * (6.28307F + s * (-16.1998F + s * (16.5798F - s * 8.2199F)));
}
