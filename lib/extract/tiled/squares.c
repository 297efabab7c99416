/* The whole picture, then the insets that it has, and then its restoration are looked at on each
 * rung of a ladder. */
#include "base/parallel.h"
#include "extract/tiled/decoder.h"
#include "extract/tiled/reader.h"

#include <math.h>

/* The largest tiles make the scan costly, so they are looked for only down to this frequency. */
#define LOWEST_SCANNED_FREQUENCY 0.27
#define LONGEST_SIDE_SHARE 0.62
/* Samples to the shortest wave on the rung that a mark is read from. */
#define READING_WAVE 3.8

#define LEAST_UPRIGHT_SCORE 3.5
#define LEAST_LATTICE_SCORE 4.6
/* A lattice this clear is no accident. It may be a fence's or another key's, and hide ours. */
#define REAL_LATTICE_SCORE 6.5

G_STATIC_ASSERT ((DP_MOST_LADDERS + 1) * DP_N_RUNGS * (1 + DP_SQUARES_PER_RUNG) *
                     DP_TILE_DECODING_ATTEMPTS <=
                 DP_ENVELOPES_PER_READER);

static gboolean
try_lattice (const DpTileReader *reader, DpLadder *ladder, int rung, DpTileMap map)
{
    const DpPlane *detail = dp_ladder_detail (ladder, rung);
    double side = dp_tile_map_side (&map, detail);
    int class_index = dp_tile_reader_identify (reader, detail, side, &map);
    if (class_index < 0)
        return FALSE;

    const DpTilePattern *pattern = reader->patterns[class_index];
    g_autoptr (DpPlane) luma = dp_ladder_luma_of_size (ladder, READING_WAVE * pattern->outer /
                                                                   side * dp_plane_size (detail));
    const DpArea *area = dp_ladder_area (ladder);
    DpTileSource source = {dp_planes_image (reader->search->planes), *area, NULL};
    g_autofree float *values = dp_tile_decode (reader->search, pattern, &source, luma, &map);
    if (!values)
        return FALSE;
    DpGeometry geometry = dp_geometry_of_map (&map, area);
    DpTileLocation location = {class_index, *area, geometry, dp_region_whole (&geometry), 0};
    return dp_tile_reader_finish (reader, &location, detail, values);
}

/* Gives the bounds on the side of a tile on a rung, and returns whether any side lies between. */
static gboolean
bound_sides (const DpTileReader *reader, const DpPlane *luma, double *shortest, double *longest)
{
    *shortest = reader->least_outer / DP_HIGHEST_FREQUENCY;
    *longest = MIN (reader->most_outer / LOWEST_SCANNED_FREQUENCY,
                    LONGEST_SIDE_SHARE * dp_plane_size (luma));
    return *shortest < *longest;
}

static gboolean
try_rung (const DpTileReader *reader, DpLadder *ladder, int rung)
{
    double shortest, longest;
    if (!bound_sides (reader, dp_ladder_luma (ladder, rung), &shortest, &longest))
        return FALSE;

    DpTileMap map;
    double score =
        dp_square_find_at (dp_ladder_autocorrelation (ladder, rung),
                           dp_tile_pose (reader->search->key).angle, shortest, longest, &map);
    if (score >= LEAST_UPRIGHT_SCORE && try_lattice (reader, ladder, rung, map))
        return TRUE;
    for (int i = 0; i < DP_SQUARES_PER_RUNG && (i == 0 || score >= REAL_LATTICE_SCORE); i++) {
        score = dp_ladder_square (ladder, rung, i, shortest, longest, &map);
        if (score >= LEAST_LATTICE_SCORE && try_lattice (reader, ladder, rung, map))
            return TRUE;
    }
    return FALSE;
}

typedef struct {
    const DpTileReader *reader;
    DpLadder *ladder;
} Climb;

static void
prepare_rung (gsize rung, gpointer data)
{
    const Climb *climb = data;
    const DpPlane *luma = dp_ladder_luma (climb->ladder, (int) rung);
    double shortest, longest;
    if (luma && bound_sides (climb->reader, luma, &shortest, &longest))
        dp_ladder_square (climb->ladder, (int) rung, 0, shortest, longest, &(DpTileMap){0});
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
            dp_parallel_for (DP_N_RUNGS, reader->search->n_threads, prepare_rung,
                             &(Climb){reader, ladder});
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
