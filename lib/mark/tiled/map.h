/* Where the tiles lie on a picture, and the sum of a picture over its tiles. */
#pragma once

#include "dsp/transform.h"
#include "dsp/warp.h"
#include "mark/tiled/pattern.h"

#define DP_TILE_N_DIRECTIONS 4

/* Takes a point of the picture to a place in tiles: (u, v) = x * across + y * down + centre. The
 * picture's x and y run from -1/2 to 1/2, so one map serves it at every size. Vectors are held as
 * complex numbers. */
typedef struct {
    double complex across, down, centre;
} DpTileMap;

/* Square tiles of @side samples, turned by @angle, on a picture of that size. */
DpTileMap dp_tile_map_square (int width, int height, double side, double angle);
/* Gives the map from the samples of @plane to places in tiles. */
DpAffine dp_tile_map_on (const DpTileMap *map, const DpPlane *plane);
/* The side of a tile on @plane, in samples. */
double dp_tile_map_side (const DpTileMap *map, const DpPlane *plane);
gboolean dp_tile_map_is_mirrored (const DpTileMap *map);
/* The direction of the tile's u axis on the picture, in radians from x towards y. */
double dp_tile_map_angle (const DpTileMap *map, const DpPlane *plane);

/* Adds every sample of @plane to its place in @tile, a square plane, sharing it between the four
 * nearest cells. */
void dp_tile_map_stack (const DpTileMap *map, const DpPlane *plane, DpPlane *tile);
/* The same for one plane and one tile to each direction, in much less time. */
void dp_tile_map_stack_all (const DpTileMap *map, DpPlane *const *planes, DpPlane *const *tiles);
