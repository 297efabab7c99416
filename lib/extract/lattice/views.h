/* Looking for tiles that are no longer square, or that fill only a part of the picture.
 *
 * A view is a window of a rung, with a guess at its perspective or its lens undone. Where the guess
 * is nearly right, the window's autocorrelation shows a lattice. No key is needed. */
#pragma once

#include "extract/lattice/geometry.h"
#include "extract/lattice/ladder.h"

/* The sets of views, cheapest and likeliest first. */
typedef enum {
    DP_VIEWS_WHOLE,
    DP_VIEWS_PARTS,
    DP_VIEWS_NEAR, /* slight tilts, and lenses */
    DP_VIEWS_FAR,
    DP_N_VIEW_SETS
} DpViewSet;

/* The best lattice of one view. */
typedef struct {
    int rung, band;
    double complex low, high; /* the window's corners, as points */
    DpGeometry geometry; /* right to a hundredth or so, and up to a shift and a change of sides */
    double score, reach;
} DpSighting;

/* Gives the DpSighting of each view that may show a lattice, the best first. */
GArray *dp_views_scan (DpLadder *ladder, DpViewSet set, guint n_threads);
/* Gives the best sighting of tiles that lay at @angle and were then stretched, or FALSE. */
gboolean dp_views_find_stretched (DpLadder *ladder, double angle, guint n_threads,
                                  DpSighting *sighting);
