/* A repeated tile makes the picture resemble itself at every point of a lattice of lags, and this
 * can be seen with no key. One such peak is too weak to trust, so a lattice is scored by the sum
 * over its points. A reach is the radius, in sides, of the points that count. */
#pragma once

#include "extract/lattice/autocorrelation.h"

/* These take in the nearest 4 and 10 pairs of points. */
#define DP_NEAREST_REACH 1.5
#define DP_NEAR_REACH 2.3
/* A lattice that fits within one reach can be climbed within this many times that. */
#define DP_REACH_GROWTH 1.7

typedef struct {
    double complex a, b; /* the lags of one tile along u and along v */
    double score;
    double reach; /* of the score, once the lattice has been climbed */
} DpLattice;

/* Scores the points within @reach, in standard deviations. */
double dp_lattice_score (const DpAutocorrelation *autocorrelation, double complex a,
                         double complex b, double reach);
/* Gives the reach that takes in every lag that counts. */
double dp_lattice_full_reach (const DpAutocorrelation *autocorrelation, const DpLattice *lattice);
/* Takes one parabolic step in each of size, angle and, if @stretched, the two shears. */
void dp_lattice_climb (const DpAutocorrelation *autocorrelation, DpLattice *lattice, double reach,
                       gboolean stretched);
