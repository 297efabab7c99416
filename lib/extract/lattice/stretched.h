/* Finding tiles that were stretched along the picture's axes, but not turned. */
#pragma once

#include "extract/lattice/lattice.h"

/* Gives the best lattice whose tiles lay at @angle or at its mirror image. Such lattices are few
 * enough to be scanned with many points each, so a faint mark stands out. */
DpLattice dp_stretched_find (const DpAutocorrelation *autocorrelation, double angle);
