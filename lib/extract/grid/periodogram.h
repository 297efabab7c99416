/* A quick test of many guesses at a header's pilots, whose step is not known. */
#pragma once

#include "mark/grid/header.h"

/* Guesses are tested this many at a time, one in each lane of a vector. */
#define DP_N_LANES 8

typedef float DpLanes
    __attribute__ ((vector_size (DP_N_LANES * sizeof (float)), aligned (4), may_alias));

typedef struct {
    /* The coherence of the pilots, in standard deviations of chance. */
    float score;
    float gain; /* brings the step to 1 */
    int lane;
} DpPeak;

/* A peak below this is not worth locating, and is given as zeros. */
#define DP_LEAST_PEAK 4

/* Holds what the tests of one header have in common. */
typedef struct {
    float dither[DP_HEADER_PART], weights[DP_HEADER_PART], cosines[DP_HEADER_PART];
    float deviation; /* of the sum of the weighted cosines, by chance */
    int n_trials;
} DpPeriodogram;

/* @weights is NULL, or 0 for each pilot that is to be left out and 1 for the rest. No step is tried
 * that goes more than @most_steps times into the samples' root mean square. */
void dp_periodogram_init (DpPeriodogram *periodogram, const DpProjection *header,
                          const float *weights, int most_steps);
/* Gives the best guess and step. Pilot i is at @pilots[i * @stride]. */
DpPeak dp_periodogram_peak (const DpPeriodogram *periodogram, const DpLanes *pilots, gsize stride);
