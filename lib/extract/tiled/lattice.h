/* Finding the size and angle of the tiles, with no key: a repeated tile makes the picture resemble
 * itself at every point of a square lattice of lags. One such peak is too weak to see, so a
 * lattice is scored by the sum over all its points. */
#pragma once

#include "mark/tiled/detail.h"

typedef struct DpAutocorrelation DpAutocorrelation;

/* Takes the autocorrelation of @detail, a plane from dp_detail_sum, within @band. */
DpAutocorrelation *dp_autocorrelation_new (const DpPlane *detail, const DpPassband *band);
void dp_autocorrelation_free (DpAutocorrelation *autocorrelation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpAutocorrelation, dp_autocorrelation_free)

/* Finds the best lattice whose side, in samples, is between @shortest and @longest, and returns
 * its score in standard deviations. It is then struck out, so the next call finds another. @map is
 * right up to a shift, quarter turns and mirroring. */
double dp_lattice_take_best (DpAutocorrelation *autocorrelation, double shortest, double longest,
                             DpTileMap *map);

/* The same among the lattices at @angle or its mirror image. They are far fewer, so a lower score
 * stands out. Nothing is struck out. */
double dp_lattice_find_at (const DpAutocorrelation *autocorrelation, double angle, double shortest,
                           double longest, DpTileMap *map);

/* Moves @map to the best lattice close by, and returns its score. With @stretched, the tiles need
 * not stay square. */
double dp_lattice_refine (const DpAutocorrelation *autocorrelation, gboolean stretched,
                          DpTileMap *map);
