/* The whole picture, then the insets that it has, and then its restoration are looked at on each
 * rung of a ladder. */
#include "base/parallel.h"
#include "extract/tiled/decoder.h"
#include "extract/tiled/reader.h"

#include <math.h>

/* The largest tiles make the scan costly, so they are looked for only down to this frequency. */
#define LOWEST_SCANNED_FREQUENCY 0.27
/* Of the size of a rung, for small tiles and for the large ones of long classes. */
#define LONGEST_SIDE_SHARE 0.62
#define LONGEST_LARGE_SIDE_SHARE 0.85
/* Samples to the shortest wave on the rung that a mark is read from. */
#define READING_WAVE 3.8

#define LEAST_UPRIGHT_SCORE 3.5
#define LEAST_LATTICE_SCORE 4.6
/* A lattice this clear is no accident. It may be a fence's or another key's, and hide ours. */
#define REAL_LATTICE_SCORE 6.5
/* From this score on, another fit adds nothing to the margin. */
#define CLEAR_LATTICE_SCORE 20.0
/* Small tiles repeat at long lags too, but half of their lattice has only 0.7 of its score. */
#define LEAST_LARGE_SHARE 0.85

G_STATIC_ASSERT ((DP_MOST_LADDERS + 1) * DP_N_RUNGS * (1 + DP_SQUARES_PER_RUNG) *
                     DP_TILE_DECODING_ATTEMPTS <=
                 DP_ENVELOPES_PER_READER);

/* Reads the tiles of a class, or of none for -1. @map is aligned with its pilots. Unless the
 * lattice @is_clear on the rung, it is fitted again in the class's own band. */
static gboolean
read_tiles (const DpTileReader *reader, DpLadder *ladder, int rung, int class_index, DpTileMap map,
            gboolean is_clear)
{
    if (class_index < 0)
        return FALSE;
    const DpPlane *detail = dp_ladder_detail (ladder, rung);
    double side = dp_tile_map_side (&map, detail);
    const DpTilePattern *pattern = dp_tile_reader_pattern (reader, class_index);
    g_autoptr (DpPlane) luma = dp_ladder_luma_of_size (ladder, READING_WAVE * pattern->outer /
                                                                   side * dp_plane_size (detail));
    const DpArea *area = dp_ladder_area (ladder);
    DpTileSource source = {dp_planes_image (reader->search->planes), *area, NULL,
                           is_clear ? dp_ladder_autocorrelation (ladder, rung) : NULL};
    g_autofree float *values = dp_tile_decode (reader->search, pattern, &source, luma, &map);
    if (!values)
        return FALSE;
    DpGeometry geometry = dp_geometry_of_map (&map, area);
    DpTileLocation location = {class_index, *area, geometry, dp_region_whole (&geometry), 0};
    return dp_tile_reader_finish (reader, &location, detail, values);
}

static int
identify (const DpTileReader *reader, gboolean is_long, const DpPlane *detail, DpTileMap *map)
{
    return dp_tile_reader_identify (reader, is_long, detail, dp_tile_map_side (map, detail), map);
}

/* Gives the bounds on the side of a tile on a rung, and returns whether any side lies between. */
static gboolean
bound_sides (const DpPlane *luma, DpSides *sides)
{
    double size = dp_plane_size (luma), least, most;
    dp_tile_bound_outers (FALSE, &least, &most);
    sides->small.shortest = least / DP_HIGHEST_FREQUENCY;
    sides->small.longest = MIN (most / LOWEST_SCANNED_FREQUENCY, LONGEST_SIDE_SHARE * size);
    dp_tile_bound_outers (TRUE, &least, &most);
    sides->large.shortest = least / DP_HIGHEST_FREQUENCY;
    sides->large.longest = MIN (most / DP_LOWEST_FREQUENCY, LONGEST_LARGE_SIDE_SHARE * size);
    return sides->small.shortest < sides->small.longest;
}

/* Reads the first of the two lattices that shows pilots. */
static gboolean
try_squares (const DpTileReader *reader, DpLadder *ladder, int rung, DpLatticePair squares)
{
    const DpPlane *detail = dp_ladder_detail (ladder, rung);
    int class_index = squares.small.score >= LEAST_LATTICE_SCORE
                          ? identify (reader, FALSE, detail, &squares.small.map)
                          : -1;
    if (class_index >= 0 ||
        squares.large.score < MAX (REAL_LATTICE_SCORE, LEAST_LARGE_SHARE * squares.small.score))
        return read_tiles (reader, ladder, rung, class_index, squares.small.map, FALSE);
    class_index = identify (reader, TRUE, detail, &squares.large.map);
    return read_tiles (reader, ladder, rung, class_index, squares.large.map, FALSE);
}

static gboolean
try_rung (const DpTileReader *reader, DpLadder *ladder, int rung)
{
    DpSides sides;
    if (!bound_sides (dp_ladder_luma (ladder, rung), &sides))
        return FALSE;

    DpTileMap map;
    double score = dp_square_find_at (dp_ladder_autocorrelation (ladder, rung),
                                      dp_tile_pose (reader->search->key).angle,
                                      sides.small.shortest, sides.small.longest, &map);
    int class_index = score >= LEAST_UPRIGHT_SCORE
                          ? identify (reader, FALSE, dp_ladder_detail (ladder, rung), &map)
                          : -1;
    if (read_tiles (reader, ladder, rung, class_index, map, score >= CLEAR_LATTICE_SCORE))
        return TRUE;
    for (int i = 0; i < DP_SQUARES_PER_RUNG && (i == 0 || score >= REAL_LATTICE_SCORE); i++) {
        const DpLatticePair *squares = dp_ladder_squares (ladder, rung, i, &sides);
        if (try_squares (reader, ladder, rung, *squares))
            return TRUE;
        score = squares->small.score;
    }
    return FALSE;
}

static void
prepare_rung (gsize rung, gpointer ladder)
{
    const DpPlane *luma = dp_ladder_luma (ladder, (int) rung);
    DpSides sides;
    if (luma && bound_sides (luma, &sides))
        dp_ladder_squares (ladder, (int) rung, 0, &sides);
}

/* If the likeliest rung fails, all will probably be needed, so threads prepare them at once. */
static gboolean
try_ladder (const DpTileReader *reader, DpLadder *ladder)
{
    guint tried = 0;
    for (int rung = dp_ladder_next_rung (ladder, 0); rung >= 0;
         rung = dp_ladder_next_rung (ladder, tried)) {
        if (try_rung (reader, ladder, rung))
            return TRUE;
        if (!tried && reader->search->n_threads != 1)
            dp_parallel_for (DP_N_RUNGS, reader->search->n_threads, prepare_rung, ladder);
        tried |= 1U << rung;
    }
    return FALSE;
}

gboolean
dp_tile_search (DpSearch *search)
{
    g_auto (DpTileReader) reader;
    dp_tile_reader_init (&reader, search);
    for (guint i = 0; dp_scout_ladder (search->scout, i); i++)
        if (try_ladder (&reader, dp_scout_ladder (search->scout, i)))
            return TRUE;
    DpLadder *restored = dp_scout_restored (search->scout);
    reader.restoration = restored ? dp_ladder_restoration (restored) : NULL;
    return restored && try_ladder (&reader, restored);
}
