/* Finding the size and angle of the tiles, with no key: a repeated tile makes the picture resemble
 * itself at every point of a square lattice of lags. One such peak is too weak to see, so a
 * lattice is scored by the sum over all its points. */
#pragma once

#include "mark/tiled/detail.h"

typedef struct DpPeriods DpPeriods;

/* Takes the autocorrelation of @detail, a plane from dp_detail_sum, within @band. */
DpPeriods *dp_periods_new (const DpPlane *detail, const DpBand *band);
void dp_periods_free (DpPeriods *periods);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpPeriods, dp_periods_free)

/* Finds the best lattice whose side, in samples, is between @shortest and @longest, and returns
 * its score in standard deviations. It is then struck out, so the next call finds another. @map is
 * right up to a shift, quarter turns and mirroring. */
double dp_periods_take_best (DpPeriods *periods, double shortest, double longest, DpTileMap *map);

/* The same among the lattices at @angle or its mirror image. They are far fewer, so a lower score
 * stands out. Nothing is struck out. */
double dp_periods_find_at (const DpPeriods *periods, double angle, double shortest, double longest,
                           DpTileMap *map);

/* Moves @map to the best lattice close by, and returns its score. With @stretched, the tiles need
 * not stay square. */
double dp_periods_refine (const DpPeriods *periods, gboolean stretched, DpTileMap *map);
