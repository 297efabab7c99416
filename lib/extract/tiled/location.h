/* Where a tiled mark lies in a picture. */
#pragma once

#include "extract/lattice/region.h"

typedef struct {
    guint class_index;
    DpArea area;         /* of the picture, in which the mark was looked for */
    DpGeometry geometry; /* of that area */
    DpRegion region;
    double sighting; /* the score by which bent tiles were first seen; 0 for square ones */
} DpTileLocation;

/* Gives the side of a tile in the middle of the region, in pixels. */
double dp_location_side (const DpTileLocation *location);
/* Gives the share of the pixels in @area that lie in the region. */
double dp_location_cover (const DpTileLocation *location, const DpArea *area);
/* Gives the pixels that the region spans. */
DpArea dp_location_bounds (const DpTileLocation *location);
/* Gives the pixels of the location's area between two points. */
DpArea dp_location_window (const DpTileLocation *location, double complex low, double complex high);

/* Moves the region to where @detail, a plane of the location's area, shows the tile of @values. */
void dp_location_fit (DpTileLocation *location, const DpPlane *detail, const DpTilePattern *pattern,
                      const float *values);

/* Adds to @words how the tiles differ from those that were written in the @pose. */
void dp_location_describe (const DpTileLocation *location, DpTilePose pose, GPtrArray *words);
/* Tells whether the middle of the area lies elsewhere in a tile than the writer put it, although
 * the picture is flat. */
gboolean dp_location_is_off_centre (const DpTileLocation *location);
