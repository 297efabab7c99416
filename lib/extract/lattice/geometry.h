/* How tiles lie on a picture that may have been stretched, tilted and seen through a lens.
 *
 *   point --> bend --> divide by depth --> affine map --> place
 *
 * A point of the picture is x + iy, with 0 in the middle and 1 for half of the longer side. A place
 * is u + iv, in tiles. */
#pragma once

#include "mark/tiled/map.h"

/* The terms are complex, and each is two parameters. A lens is the real part of the first bend; the
 * others are the rest of a cubic, for a lens off the middle or a curled print. */
enum {
    DP_ACROSS,
    DP_DOWN,
    DP_TILT,
    DP_LENS,
    DP_N_GEOMETRY_TERMS = DP_LENS + 7
};

/* The parameters of a flat picture seen through a lens come first. */
#define DP_N_FLAT_PARAMETERS (2 * DP_LENS + 1)
#define DP_N_PARAMETERS (2 * DP_N_GEOMETRY_TERMS)

typedef struct {
    double complex extent; /* the picture's width and height */
    double complex terms[DP_N_GEOMETRY_TERMS];
    double complex centre; /* the place of the point 0 */
} DpGeometry;

/* Gives the geometry that @map has on a picture of the size of @area. */
DpGeometry dp_geometry_of_map (const DpTileMap *map, const DpArea *area);
/* Gives the map to points from the samples of a plane of that size, which shows the picture. */
DpAffine dp_geometry_points (const DpGeometry *geometry, int width, int height);

double complex dp_geometry_place (const DpGeometry *geometry, double complex point);
/* Inverts dp_geometry_place, where the picture is. */
double complex dp_geometry_point (const DpGeometry *geometry, double complex place);
/* Gives the affine map that agrees with dp_geometry_place around @point. */
DpAffine dp_geometry_tangent (const DpGeometry *geometry, double complex point);
/* Gives the lags of one tile along u and along v around @place, in points. */
DpAffine dp_geometry_lags (const DpGeometry *geometry, double complex place);
gboolean dp_geometry_shows (const DpGeometry *geometry, double complex point);

/* Applies @change to the places. */
void dp_geometry_rename (DpGeometry *geometry, const DpAffine *change);
void dp_geometry_nudge (DpGeometry *geometry, int parameter, double amount);

/* Fills @to from @picture, with the places that @places gives for its samples. @warp says how;
 * its mapping is not used. */
void dp_geometry_sample (const DpGeometry *geometry, const DpSamples *picture,
                         const DpAffine *places, DpWarp warp, const DpPlane *to);
