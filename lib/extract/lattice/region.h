/* The part of the tiles' plane that holds a mark. Whatever happened to a marked picture, it is a
 * rectangle again once the tiles are straight. */
#pragma once

#include "extract/lattice/geometry.h"

/* A parallelogram of places: the map takes the unit square to it. */
typedef DpAffine DpRegion;

/* How strongly one place speaks for the mark, or below 0 against it. */
typedef struct {
    double complex place;
    float evidence;
} DpVote;

/* Gives the rectangle, at any angle, that has the most evidence. Votes lie @spacing apart. Returns
 * FALSE if none is for the mark. */
gboolean dp_region_fit (const DpVote *votes, gsize n_votes, double spacing, DpRegion *region);
/* Gives a region around the points of the picture from @low to @high. */
DpRegion dp_region_around (const DpGeometry *geometry, double complex low, double complex high);
DpRegion dp_region_whole (const DpGeometry *geometry);
/* Widens @region by @margin tiles on every side. */
DpRegion dp_region_widen (const DpRegion *region, double margin);

static inline double complex
dp_region_middle (const DpRegion *region)
{
    return region->origin + (region->across + region->down) / 2;
}

/* Tells whether a region holds @place, from the region's @inverse. */
static inline gboolean
dp_region_holds (const DpAffine *inverse, double complex place)
{
    double complex unit = dp_map_affine (place, inverse);
    return creal (unit) >= 0 && creal (unit) <= 1 && cimag (unit) >= 0 && cimag (unit) <= 1;
}

/* A rectangle that grows around points. It starts as DP_NO_BOUNDS. */
typedef struct {
    double left, top, right, bottom;
} DpBounds;

#define DP_NO_BOUNDS ((DpBounds){G_MAXDOUBLE, G_MAXDOUBLE, -G_MAXDOUBLE, -G_MAXDOUBLE})

void dp_bounds_add (DpBounds *bounds, double complex point);

/* Gives the bounds of the points of the picture that lie in @region, and returns their share of the
 * picture. If @map is given, it gives the bounds of their places after @map instead. */
double dp_region_bound (const DpRegion *region, const DpGeometry *geometry, const DpAffine *map,
                        DpBounds *bounds);
