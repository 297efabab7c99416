/* Finding the size and angle of tiles that are still square. */
#pragma once

#include "extract/lattice/lattice.h"

/* Finds the best lattice whose side, in samples, is between @shortest and @longest, and returns
 * its score in standard deviations. It is then struck out, so the next call finds another. @map is
 * right up to a shift, quarter turns and mirroring. */
double dp_square_take_best (DpAutocorrelation *autocorrelation, double shortest, double longest,
                            DpTileMap *map);

/* The same among the lattices at @angle or its mirror image. They are far fewer, so a lower score
 * stands out. Nothing is struck out. */
double dp_square_find_at (const DpAutocorrelation *autocorrelation, double angle, double shortest,
                          double longest, DpTileMap *map);

/* Finds the best lattice of a few large tiles, which may be somewhat stretched. Such sides are too
 * many to scan, but a mark that can be read from so few tiles has peaks that stand out singly.
 * Returns 0 if there is none. */
double dp_square_find_large (const DpAutocorrelation *autocorrelation, double shortest,
                             double longest, DpTileMap *map);

/* Moves @map to the best lattice close by, and returns its score. With @stretched, the tiles need
 * not stay square. */
double dp_square_refine (const DpAutocorrelation *autocorrelation, gboolean stretched,
                         DpTileMap *map);
