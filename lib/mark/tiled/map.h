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

/* A mark of format 2 may repeat its values in Cb, on tiles with twice the side of the luma's. */
#define DP_COLOUR_TILE_RATIO 2

/* Gives the map of the colour tiles, up to a shift by half of one. */
static inline DpTileMap
dp_tile_map_colour (const DpTileMap *map)
{
    return (DpTileMap){map->across / DP_COLOUR_TILE_RATIO, map->down / DP_COLOUR_TILE_RATIO,
                       map->centre / DP_COLOUR_TILE_RATIO};
}
