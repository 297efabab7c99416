/* Finding a lattice of any shape. */
#pragma once

#include "extract/lattice/lattice.h"

#define DP_MOST_PEAKS 50

typedef struct {
    double shortest, longest; /* of the sides, in samples */
    double most_ratio;        /* between them */
    int n_peaks;              /* that are tried as a first side */
    double least_score;       /* of the nearest points, for a lattice to be polished */
} DpObliqueBounds;

/* Gives the best lattice within @bounds, with its two shortest sides. Its score is discounted for
 * the number of lattices that are as plain, and is 0 if there is none. */
DpLattice dp_oblique_find (const DpAutocorrelation *autocorrelation, const DpObliqueBounds *bounds);
/* Gives the best square lattice that has one of the peaks as a side. Its other side need not be
 * measured, so it may be longer than dp_oblique_find allows. Its score is not discounted. */
DpLattice dp_oblique_find_square (const DpAutocorrelation *autocorrelation,
                                  const DpObliqueBounds *bounds);
