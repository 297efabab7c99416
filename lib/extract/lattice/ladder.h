/* A picture at a ladder of sizes. On one rung or another, a mark falls in a fixed band. Nothing
 * here depends on a key, and each plane is made on first use. A size is the square root of an area.
 */
#pragma once

#include "extract/lattice/restoration.h"
#include "extract/lattice/square.h"
#include "extract/planes.h"

/* Rung 0 is the top, and each next one is smaller. The fine rung lies above the top, for marks that
 * are small in a large picture. */
#define DP_N_RUNGS 5
#define DP_FINE_RUNG DP_N_RUNGS
#define DP_TOP_SIZE 840.0
#define DP_SQUARES_PER_RUNG 3

/* In cycles per sample: the band that is searched, and where a mark's shortest wave may then be. */
#define DP_SEARCHED_BAND ((DpPassband){0.2, 0.35, 0})
#define DP_LOWEST_FREQUENCY 0.22
#define DP_HIGHEST_FREQUENCY 0.56

/* White detail is made in these bands. A mark fits one of the narrow ones closely on some rung, and
 * stands out better there. One that was much stretched needs the wide one. */
enum {
    DP_LOW_BAND,
    DP_HIGH_BAND,
    DP_WIDE_BAND,
    DP_N_BANDS
};

extern const DpPassband dp_white_bands[DP_N_BANDS];

typedef struct DpLadder DpLadder;

/* Makes the ladder of @area of @planes, which must outlive it. Threads may work on different rungs
 * at once. */
DpLadder *dp_ladder_new (DpPlanes *planes, const DpArea *area);
/* Makes the ladder of the same area, restored; or gives NULL if it needs no restoration. */
DpLadder *dp_ladder_new_restored (const DpLadder *other);
void dp_ladder_free (DpLadder *ladder);

const DpArea *dp_ladder_area (const DpLadder *ladder);
/* Gives NULL for a picture as it was found. */
const DpRestoration *dp_ladder_restoration (const DpLadder *ladder);
/* Gives NULL if the picture is too small to have that rung. */
const DpPlane *dp_ladder_luma (DpLadder *ladder, int rung);
/* Gives the likeliest rung that is not in the set of bits @tried, or -1. */
int dp_ladder_next_rung (DpLadder *ladder, guint tried);
/* Gives a copy of the smallest rung that has at least @size. If none has, it gives the picture
 * shrunk to that size, or at its own. */
DpPlane *dp_ladder_luma_of_size (const DpLadder *ladder, double size);

const DpPlane *dp_ladder_detail (DpLadder *ladder, int rung);
const DpPlane *dp_ladder_white (DpLadder *ladder, int rung, int band);
/* Makes the wide white detail of every rung, ahead of its use. */
void dp_ladder_white_everywhere (DpLadder *ladder);
const DpAutocorrelation *dp_ladder_autocorrelation (DpLadder *ladder, int rung);

/* In samples, the bounds on the side of small tiles and of large ones. */
typedef struct {
    struct {
        double shortest, longest;
    } small, large;
} DpSides;

typedef struct {
    struct {
        DpTileMap map;
        double score;
    } small, large;
} DpLatticePair;

/* Gives the rung's best lattices of square tiles. For each next @index it gives the best that are
 * left without the small one before. @sides must be the same in every call. */
const DpLatticePair *dp_ladder_squares (DpLadder *ladder, int rung, int index,
                                        const DpSides *sides);

static inline double
dp_plane_size (const DpPlane *plane)
{
    return sqrt ((double) dp_plane_area (plane));
}
