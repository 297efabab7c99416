/* Finding a lattice of any shape. */
#pragma once

#include "extract/lattice/lattice.h"

/* Gives the best lattice whose sides are between @shortest and @longest samples, and within a
 * factor of @most_ratio of each other. They are its two shortest. The score is 0 if there is none.
 */
DpLattice dp_oblique_find (const DpAutocorrelation *autocorrelation, double shortest,
                           double longest, double most_ratio);
