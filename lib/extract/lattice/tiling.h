/* A picture's detail, straightened and cut into tiles, so that each can be compared with a
 * reference: the sum of its neighbours, or a tile that is known. The comparison is kept for small
 * blocks, and says where the mark is, and which way each block is out of line. */
#pragma once

#include "extract/lattice/region.h"

#define DP_BLOCKS_PER_SIDE 4
#define DP_BLOCKS_PER_TILE (DP_BLOCKS_PER_SIDE * DP_BLOCKS_PER_SIDE)
/* The reach that takes in every tile. */
#define DP_ANY_REACH 1e3

typedef struct {
    double complex place, point; /* of its middle */
    gboolean is_inside;          /* the region */
    float size;                  /* the root of its energy, to which its mark is taken to be tied */

    /* These are against the reference. */
    float match, variance;
    float expected;     /* the match of a mark, up to a factor that all blocks share */
    float complex pull; /* the match's gradient, as the block's samples move by one */
} DpBlock;

typedef struct {
    int side; /* of a tile, in samples */
    gsize n_tiles;
    double complex *corners; /* the place of each tile */
    DpBlock *blocks;         /* tile after tile */
    float *samples;          /* tile after tile */
} DpTiling;

/* Gives a side for tiles that keeps the samples of @detail around the place @middle. */
int dp_tiling_choose_side (const DpPlane *detail, const DpGeometry *geometry,
                           double complex middle);

/* Cuts out the tiles that lie within @margin of @region. */
void dp_tiling_init (DpTiling *tiling, const DpPlane *detail, const DpGeometry *geometry, int side,
                     const DpRegion *region, double margin);
void dp_tiling_clear (DpTiling *tiling);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpTiling, dp_tiling_clear)

/* From a record of @length floats for each tile, gives each the sum of those of the other tiles
 * within @reach. */
float *dp_tiling_sum_neighbours (const DpTiling *tiling, double reach, const float *records,
                                 gsize length);
/* Sums the region's blocks into one tile. */
DpPlane *dp_tiling_stack (const DpTiling *tiling);

/* Compares every block with the region's other blocks within @reach. Returns the region's score, in
 * standard deviations. */
double dp_tiling_compare_neighbours (DpTiling *tiling, double reach);
void dp_tiling_compare_with (DpTiling *tiling, const DpPlane *reference);

/* After a comparison: gives the factor from the region's expected matches to its real ones. */
double dp_tiling_strength (const DpTiling *tiling);
/* After a comparison: moves @region, and the blocks that are inside it, to where the mark is. */
void dp_tiling_fit_region (DpTiling *tiling, DpRegion *region);
