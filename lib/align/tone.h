/* Undoes a change of brightness, contrast or gamma, or a negative. */
#pragma once

#include "dsp/plane.h"

/* Maps the levels of @found to those of @original, by a smooth curve fitted where it is @seen. */
void dp_tone_match (DpPlane *found, const DpPlane *original, const DpPlane *seen);
