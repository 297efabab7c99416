/* The whole picture, and then the insets that it has, are looked at in a ladder of sizes. On one
 * rung the mark falls in a fixed band, and each step there dismisses most of what reaches it:
 *
 *   rung -> a few lattices -> the class, orientation and shift of the pilots -> fold -> decode
 *           (no key)          (key)                                                     envelope
 */
#include "extract/tiled/reader.h"

#include "extract/tiled/decoder.h"
#include "extract/tiled/inset.h"
#include "extract/tiled/lattice.h"
#include "extract/tiled/pilot.h"
#include "mark/envelope.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* Sizes are square roots of areas. The top rung is the picture itself, unless that is larger. */
#define N_RUNGS 5
#define TOP_SIZE 840.0
#define RUNG_RATIO 1.6
#define LEAST_SIZE 100.0
#define LEAST_SIDE 32
/* An untouched mark is best seen at this share of the picture's size, but at most at this size. */
#define LIKELY_SHARE 0.45
#define LIKELY_SIZE 500.0

/* In cycles per sample: the band that is searched, and where a mark's shortest wave may then be. */
#define SEARCHED_INNER 0.2
#define SEARCHED_OUTER 0.35
#define LOWEST_FREQUENCY 0.22
#define HIGHEST_FREQUENCY 0.56
/* The largest tiles make the scan costly, so they are looked for only down to this. */
#define LOWEST_SCANNED_FREQUENCY 0.27
#define LONGEST_SIDE_SHARE 0.62
/* Samples to the shortest wave on the rung that a mark is read from. */
#define READING_WAVE 3.8

#define LEAST_UPRIGHT_SCORE 3.5
#define LEAST_LATTICE_SCORE 4.6
/* A lattice this clear is no accident. It may be a fence's or another key's, and hide ours. */
#define REAL_LATTICE_SCORE 6.5
#define LATTICES_PER_RUNG 3

/* No further inset is begun after this many, or after the work of this many whole top rungs. */
#define MOST_INSETS 7U
#define MOST_INSET_WORK 2.0

G_STATIC_ASSERT ((1 + MOST_INSETS) * N_RUNGS * (1 + LATTICES_PER_RUNG) * DP_TILE_READING_ATTEMPTS <=
                 DP_MAX_ENVELOPES);

typedef struct {
    DpSearch *search;
    DpTilePattern *patterns[DP_TILE_N_CLASSES];
    double least_outer, most_outer; /* of the patterns */

    /* What is being looked at. */
    DpArea area;
    const DpPlane *inset;    /* the area's luma, unless the area is the whole picture */
    DpPlane *rungs[N_RUNGS]; /* from the top down; then NULL */
} Reader;

static double
size_of (const DpPlane *plane)
{
    return sqrt ((double) dp_plane_area (plane));
}

static double
size_of_area (const DpArea *area)
{
    return sqrt (dp_area_count (area));
}

static const DpPlane *
full_luma (const Reader *reader)
{
    return reader->inset ? reader->inset : dp_planes_luma (reader->search->planes);
}

static gboolean
read_location (const Reader *reader, const DpTileLocation *location)
{
    const DpTilePattern *pattern = reader->patterns[location->class_index];
    const DpPlane *luma = NULL;
    for (int i = 0; i < N_RUNGS; i++)
        if (reader->rungs[i] &&
            dp_tile_map_side (&location->map, reader->rungs[i]) >= READING_WAVE * pattern->outer)
            luma = reader->rungs[i];
    return dp_tile_read (reader->search, pattern, location, luma ? luma : full_luma (reader));
}

static gboolean
try_lattice (const Reader *reader, const DpPlane *detail, const DpTileMap *map)
{
    double side = dp_tile_map_side (map, detail), best = DP_PILOT_FAIR_EVIDENCE;
    g_autoptr (DpTransform) tile =
        dp_pilot_stack (detail, map, MIN (HIGHEST_FREQUENCY * side, reader->most_outer));
    DpTileLocation location = {.class_index = DP_TILE_N_CLASSES};

    for (guint i = 0; i < DP_TILE_N_CLASSES; i++) {
        double frequency = reader->patterns[i]->outer / side;
        if (!(frequency >= LOWEST_FREQUENCY && frequency <= HIGHEST_FREQUENCY))
            continue;
        DpTileMap aligned = *map;
        double evidence = dp_pilot_align (tile, reader->patterns[i], &aligned);
        if (evidence > best) {
            best = evidence;
            location = (DpTileLocation){i, reader->area, aligned};
        }
    }
    if (location.class_index == DP_TILE_N_CLASSES)
        return FALSE;
    guint version = dp_tile_classes[location.class_index].version;
    if (version == DP_MARK_VERSION)
        return read_location (reader, &location);
    if (best > DP_PILOT_SURE_EVIDENCE)
        reader->search->finding.version = version;
    return FALSE;
}

static gboolean
try_rung (const Reader *reader, const DpPlane *luma)
{
    double shortest = reader->least_outer / HIGHEST_FREQUENCY;
    double longest =
        MIN (reader->most_outer / LOWEST_SCANNED_FREQUENCY, LONGEST_SIDE_SHARE * size_of (luma));
    if (MIN (luma->width, luma->height) < LEAST_SIDE || longest <= shortest)
        return FALSE;

    DpPassband band = {SEARCHED_INNER, SEARCHED_OUTER, 0};
    g_autoptr (DpPlane) detail = dp_detail_sum (luma, &band);
    g_autoptr (DpAutocorrelation) autocorrelation = dp_autocorrelation_new (detail, &band);
    DpTileMap map;
    double angle = dp_tile_pose (reader->search->key).angle;
    double score = dp_lattice_find_at (autocorrelation, angle, shortest, longest, &map);
    if (score >= LEAST_UPRIGHT_SCORE && try_lattice (reader, detail, &map))
        return TRUE;
    for (int i = 0; i < LATTICES_PER_RUNG && (i == 0 || score >= REAL_LATTICE_SCORE); i++) {
        score = dp_lattice_take_best (autocorrelation, shortest, longest, &map);
        if (score >= LEAST_LATTICE_SCORE && try_lattice (reader, detail, &map))
            return TRUE;
    }
    return FALSE;
}

/* Most marks on a large picture are read from a rung, so its own luma is never held. */
static DpPlane *
make_top_rung (const Reader *reader)
{
    double scale = TOP_SIZE / size_of_area (&reader->area);
    if (scale >= 1 || reader->inset)
        return dp_plane_shrink (full_luma (reader), scale);
    DpBands bands = dp_image_luma_bands (dp_planes_image (reader->search->planes));
    return dp_bands_resize (&bands, (int) ceil (bands.width * scale),
                            (int) ceil (bands.height * scale), DP_FILTER_LANCZOS);
}

static void
build_ladder (Reader *reader)
{
    reader->rungs[0] = make_top_rung (reader);
    for (int i = 1; i < N_RUNGS && size_of (reader->rungs[i - 1]) >= RUNG_RATIO * LEAST_SIZE; i++)
        reader->rungs[i] = dp_plane_shrink (reader->rungs[i - 1], 1 / RUNG_RATIO);
}

/* The likeliest rung that is not in the set of bits @tried, or -1. */
static int
next_rung (const Reader *reader, guint tried)
{
    double likely = MIN (LIKELY_SHARE * size_of_area (&reader->area), LIKELY_SIZE),
           least = G_MAXDOUBLE;
    int next = -1;
    for (int i = 0; i < N_RUNGS && reader->rungs[i]; i++) {
        double distance = fabs (log (size_of (reader->rungs[i]) / likely));
        if (!(tried >> i & 1) && distance < least) {
            least = distance;
            next = i;
        }
    }
    return next;
}

static gboolean
try_area (Reader *reader, DpArea area, const DpPlane *inset)
{
    reader->area = area;
    reader->inset = inset;
    build_ladder (reader);

    gboolean found = FALSE;
    guint tried = 0;
    for (int i = next_rung (reader, 0); i >= 0 && !found; i = next_rung (reader, tried)) {
        found = try_rung (reader, reader->rungs[i]);
        tried |= 1U << i;
    }
    for (int i = 0; i < N_RUNGS; i++)
        g_clear_pointer (&reader->rungs[i], dp_plane_free);
    return found;
}

static gboolean
try_insets (Reader *reader)
{
    const DpPlane *luma = dp_planes_luma (reader->search->planes);
    g_autoptr (GArray) areas = dp_insets_find (luma);
    double work = 0;
    for (guint i = 0; i < MIN (areas->len, MOST_INSETS) && work < MOST_INSET_WORK; i++) {
        DpArea area = g_array_index (areas, DpArea, i);
        g_autoptr (DpPlane) inset = dp_area_cut (&area, luma);
        if (try_area (reader, area, inset))
            return TRUE;
        work += MIN (dp_area_count (&area) / (TOP_SIZE * TOP_SIZE), 1);
    }
    return FALSE;
}

gboolean
dp_tile_search (DpSearch *search)
{
    Reader reader = {.search = search, .least_outer = G_MAXDOUBLE};
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++) {
        reader.patterns[i] = dp_tile_pattern_new (search->key, i);
        reader.least_outer = MIN (reader.least_outer, reader.patterns[i]->outer);
        reader.most_outer = MAX (reader.most_outer, reader.patterns[i]->outer);
    }

    const DpImage *image = dp_planes_image (search->planes);
    DpArea whole = {0, 0, (int) dp_image_get_width (image), (int) dp_image_get_height (image)};
    gboolean found = try_area (&reader, whole, NULL) || try_insets (&reader);
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++)
        dp_tile_pattern_free (reader.patterns[i]);
    return found;
}
