#include "extract/lattice/views.h"

#include "base/parallel.h"
#include "dsp/clones.h"
#include "extract/lattice/oblique.h"
#include "extract/lattice/stretched.h"

/* The fewer views a set has, the harder each is looked at. */
static const struct {
    int n_bands;
    DpObliqueBounds bounds;
    double least_score; /* which chance reaches about once in the set */
} sets[DP_N_VIEW_SETS] = {
    [DP_VIEWS_WHOLE] = {DP_N_BANDS, {38, 170, 2.6, 50, 2.6}, 4.9},
    [DP_VIEWS_PARTS] = {DP_WIDE_BAND, {40, 150, 1.7, 14, 3.4}, 5.7},
    [DP_VIEWS_NEAR] = {DP_WIDE_BAND, {40, 150, 1.5, 12, 3.6}, 5.6},
    [DP_VIEWS_FAR] = {DP_WIDE_BAND, {40, 150, 1.5, 8, 3.8}, 5.9},
};

#define LEAST_STRETCHED_SCORE 5.8
#define LEAST_WINDOW 104

/* The share of each side that a part has, and its most samples. Parts overlap by half. */
#define PART_SHARE 0.5
#define LARGEST_PART 333
/* The same for the middle, in which tilts and lenses are tried. The far tilts, which are many,
 * and those of the top rung of a large picture, are tried on no more than a part. */
#define MIDDLE_SHARE 0.9
#define LARGEST_MIDDLE 440
/* A tilted view picks the nearest samples of a plane that is this many times finer. */
#define ENLARGEMENT 3
#define MIDDLE_LEVEL 128.0F
#define LEVELS_PER_SIGMA 36.0F

/* A tilt is the change of depth from the middle of the window to its edge. Tilts lie on a grid of
 * triangles. A step leaves the nearest peaks blurred by about a sample. */
#define TILT_STEP 0.03
#define NEAR_TILT 0.091
#define FAR_TILT 0.16
/* The most that a tilt may come to at the edge of the picture. */
#define MOST_WHOLE_TILT 0.23
/* A lens is the swelling at the window's edge. */
#define LENS_STEP 0.02
#define N_LENS_STEPS 5

/* The views of a task are on one rung and of one size, and so share a transform. */
#define VIEWS_PER_TASK 22

/* Of the sightings in one window, only this many are kept. */
#define MOST_PER_WINDOW 2

typedef struct {
    DpArea window; /* of the rung */
    DpSighting sighting;
} View;

typedef struct {
    DpLadder *ladder;
    DpViewSet set;
    GArray *views[DP_FINE_RUNG + 1];
    DpSamples enlarged[DP_FINE_RUNG + 1]; /* the white detail, where views are tilted */
} Scan;

/* Gives the geometry whose places are its points. */
static DpGeometry
start_geometry (const DpLadder *ladder)
{
    DpGeometry geometry = dp_geometry_of_map (&(DpTileMap){0}, dp_ladder_area (ladder));
    geometry.terms[DP_ACROSS] = 1;
    geometry.terms[DP_DOWN] = I;
    return geometry;
}

static void
add_view (Scan *scan, int rung, DpArea window, double complex tilt, double lens)
{
    const DpPlane *luma = dp_ladder_luma (scan->ladder, rung);
    if (MIN (window.width, window.height) < LEAST_WINDOW)
        return;
    DpGeometry geometry = start_geometry (scan->ladder);
    DpAffine points = dp_geometry_points (&geometry, luma->width, luma->height);
    double complex corner = window.left - 0.5 + I * (window.top - 0.5);
    double complex low = dp_map_affine (corner, &points);
    double complex high = dp_map_affine (corner + window.width + I * window.height, &points);
    double complex half = (high - low) / 2;

    geometry.terms[DP_TILT] = creal (tilt) / creal (half) + I * cimag (tilt) / cimag (half);
    geometry.terms[DP_LENS] = 2 * lens / pow (cabs (half), 2);
    View view = {window, {rung, 0, low, high, geometry, 0, 0}};
    g_array_append_val (scan->views[rung], view);
}

static void
add_parts (Scan *scan, int rung, const DpPlane *luma)
{
    /* The parts of a long picture are about square, like the pictures that are set in a row. */
    int shorter = MIN (luma->width, luma->height), longer = MAX (luma->width, luma->height);
    int side = MIN (MIN ((int) (PART_SHARE * longer), shorter), LARGEST_PART);
    int other = longer < 1.8 * shorter ? MIN ((int) (PART_SHARE * shorter), LARGEST_PART) : side;
    int width = luma->width == longer ? side : other, height = luma->width == longer ? other : side;
    int columns = (int) lround (2.0 * luma->width / width) - 1;
    int rows = (int) lround (2.0 * luma->height / height) - 1;
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < columns; x++)
            add_view (scan, rung,
                      (DpArea){(luma->width - width) * x / MAX (columns - 1, 1),
                               (luma->height - height) * y / MAX (rows - 1, 1), width, height},
                      0, 0);
}

static DpArea
find_middle (const DpPlane *luma, int largest)
{
    int width = MIN ((int) (MIDDLE_SHARE * luma->width), largest);
    int height = MIN ((int) (MIDDLE_SHARE * luma->height), largest);
    return (DpArea){(luma->width - width) / 2, (luma->height - height) / 2, width, height};
}

/* Gives the size of a @tilt of one window at the edges of an @other. */
static double
extend_tilt (double complex tilt, const DpArea *window, const DpArea *other)
{
    return hypot (creal (tilt) * other->width / window->width,
                  cimag (tilt) * other->height / window->height);
}

static void
add_tilts (Scan *scan, int rung, const DpPlane *luma)
{
    DpArea near = find_middle (luma, rung == 0 && dp_plane_size (luma) > 0.9 * DP_TOP_SIZE
                                         ? LARGEST_PART
                                         : LARGEST_MIDDLE),
           whole = {0, 0, luma->width, luma->height};
    DpArea middle = scan->set == DP_VIEWS_NEAR ? near : find_middle (luma, LARGEST_PART);
    int reach = (int) (1.2 * FAR_TILT / TILT_STEP);
    for (int j = -reach; j <= reach; j++)
        for (int i = -reach; i <= reach; i++) {
            double complex tilt = TILT_STEP * (i + j * cexp (I * G_PI / 3));
            if (cabs (tilt) <= FAR_TILT && extend_tilt (tilt, &middle, &whole) <= MOST_WHOLE_TILT &&
                (extend_tilt (tilt, &middle, &near) <= NEAR_TILT) == (scan->set == DP_VIEWS_NEAR))
                add_view (scan, rung, middle, tilt, 0);
        }
    for (int i = -N_LENS_STEPS; i <= N_LENS_STEPS && scan->set == DP_VIEWS_NEAR; i++)
        if (i != 0)
            add_view (scan, rung, middle, 0, i * LENS_STEP);
}

/* Bytes are fine enough for white detail, and stay in the cache. */
static DpSamples
enlarge (const DpPlane *white)
{
    gsize area = dp_plane_area (white);
    float scale = LEVELS_PER_SIGMA /
                  sqrtf ((float) (dp_dot (white->data, white->data, area) / area) + 1e-20F);
    g_autofree guint8 *bytes = g_new (guint8, area);
    for (gsize i = 0; i < area; i++)
        bytes[i] = dp_round_to_byte (MIDDLE_LEVEL + scale * white->data[i]);
    DpSamples enlarged = {ENLARGEMENT * white->width, ENLARGEMENT * white->height, 1, FALSE,
                          g_new (guint8, area * ENLARGEMENT * ENLARGEMENT)};
    dp_samples_resize (&(DpSamples){white->width, white->height, 1, FALSE, bytes}, &enlarged,
                       DP_FILTER_LANCZOS);
    return enlarged;
}

/* Lists the views of one rung, and makes the plane that they share. */
static void
prepare_rung (gsize index, gpointer data)
{
    Scan *scan = data;
    int rung = (int) (index + DP_FINE_RUNG) % (DP_FINE_RUNG + 1);
    scan->views[rung] = g_array_new (FALSE, FALSE, sizeof (View));
    if (rung == DP_FINE_RUNG && scan->set != DP_VIEWS_PARTS)
        return;
    const DpPlane *luma = dp_ladder_luma (scan->ladder, rung);
    if (!luma)
        return;
    if (scan->set == DP_VIEWS_WHOLE)
        add_view (scan, rung, (DpArea){0, 0, luma->width, luma->height}, 0, 0);
    else if (scan->set == DP_VIEWS_PARTS)
        add_parts (scan, rung, luma);
    else
        add_tilts (scan, rung, luma);
    const DpPlane *white =
        scan->views[rung]->len > 0 ? dp_ladder_white (scan->ladder, rung, DP_WIDE_BAND) : NULL;
    if (white && scan->set >= DP_VIEWS_NEAR)
        scan->enlarged[rung] = enlarge (white);
}

/* Fills @seen with a window of @enlarged detail, whose first sample is at @points. */
DP_CLONED static void
undo_tilt (const DpGeometry *geometry, const DpSamples *enlarged, const DpAffine *points,
           DpPlane *seen)
{
    dp_geometry_sample (geometry, enlarged, points,
                        (DpWarp){.fill = MIDDLE_LEVEL, .kernel = DP_WARP_NEAREST}, seen);
    float *samples = seen->data;
    gsize area = dp_plane_area (seen);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        samples[i] -= MIDDLE_LEVEL;
}

/* @lattice is in the samples of a plane, which have these @points. */
static void
take_lattice (DpSighting *sighting, const DpLattice *lattice, const DpAffine *points)
{
    sighting->score = lattice->score;
    sighting->reach = lattice->reach;
    if (lattice->score > 0) {
        DpAffine lags = dp_affine_chain (&(DpAffine){lattice->a, lattice->b, 0}, points);
        DpAffine places = dp_affine_invert (&lags);
        dp_geometry_rename (&sighting->geometry, &places);
    }
}

static void
look (const Scan *scan, View *view, DpCorrelator *correlator, DpPlane *seen)
{
    DpSighting *sighting = &view->sighting;
    DpGeometry *geometry = &sighting->geometry;
    const DpPlane *white = dp_ladder_white (scan->ladder, sighting->rung, DP_WIDE_BAND);
    DpAffine points = dp_geometry_points (geometry, white->width, white->height);
    points.origin = dp_map_affine (view->window.left + I * view->window.top, &points);
    if (scan->set >= DP_VIEWS_NEAR)
        undo_tilt (geometry, &scan->enlarged[sighting->rung], &points, seen);
    else
        for (int y = 0; y < seen->height; y++)
            memcpy (dp_plane_row (seen, y),
                    dp_plane_row (white, view->window.top + y) + view->window.left,
                    seen->width * sizeof (float));

    const DpObliqueBounds *bounds = &sets[scan->set].bounds;
    DpLattice lattice = {.score = 0};
    dp_correlator_load (correlator, seen);
    for (int band = 0; band < sets[scan->set].n_bands; band++) {
        DpAutocorrelation autocorrelation = dp_correlator_run (correlator, band);
        DpLattice best = dp_oblique_find (&autocorrelation, bounds);
        if (best.score > lattice.score) {
            lattice = best;
            sighting->band = band;
        }
    }
    take_lattice (sighting, &lattice, &points);
}

static gsize
count_tasks (const GArray *views)
{
    return (views->len + VIEWS_PER_TASK - 1) / VIEWS_PER_TASK;
}

static void
look_at_views (gsize task, gpointer data)
{
    const Scan *scan = data;
    GArray *const *views = scan->views;
    for (; task >= count_tasks (*views); views++)
        task -= count_tasks (*views);
    View *first = &g_array_index (*views, View, task * VIEWS_PER_TASK);
    g_autoptr (DpPlane) seen = dp_plane_new (first->window.width, first->window.height);
    g_autoptr (DpCorrelator) correlator =
        dp_correlator_new (seen->width, seen->height, dp_white_bands, sets[scan->set].n_bands);
    for (gsize i = 0; i < MIN (VIEWS_PER_TASK, (*views)->len - task * VIEWS_PER_TASK); i++)
        look (scan, first + i, correlator, seen);
}

static int
compare_views (gconstpointer first, gconstpointer second)
{
    double a = ((const View *) first)->sighting.score, b = ((const View *) second)->sighting.score;
    return (a < b) - (a > b);
}

static int
compare_sightings (gconstpointer first, gconstpointer second)
{
    double a = ((const DpSighting *) first)->score, b = ((const DpSighting *) second)->score;
    return (a < b) - (a > b);
}

GArray *
dp_views_scan (DpLadder *ladder, DpViewSet set, guint n_threads)
{
    Scan scan = {.ladder = ladder, .set = set};
    gsize n_tasks = 0;
    dp_parallel_for (DP_FINE_RUNG + 1, n_threads, prepare_rung, &scan);
    for (int rung = 0; rung <= DP_FINE_RUNG; rung++)
        n_tasks += count_tasks (scan.views[rung]);
    dp_parallel_for (n_tasks, n_threads, look_at_views, &scan);

    GArray *sightings = g_array_new (FALSE, FALSE, sizeof (DpSighting));
    for (int rung = 0; rung <= DP_FINE_RUNG; rung++) {
        g_autoptr (GArray) views = scan.views[rung];
        g_free (scan.enlarged[rung].data);
        g_array_sort (views, compare_views);
        for (guint i = 0; i < views->len && (set == DP_VIEWS_PARTS || i < MOST_PER_WINDOW); i++)
            if (g_array_index (views, View, i).sighting.score >= sets[set].least_score)
                g_array_append_val (sightings, g_array_index (views, View, i).sighting);
    }
    g_array_sort (sightings, compare_sightings);
    return sightings;
}

typedef struct {
    DpLadder *ladder;
    double angle;
    DpLattice lattices[DP_N_RUNGS];
} Stretching;

static void
find_stretched (gsize rung, gpointer data)
{
    Stretching *stretching = data;
    if (dp_ladder_luma (stretching->ladder, (int) rung))
        stretching->lattices[rung] = dp_stretched_find (
            dp_ladder_autocorrelation (stretching->ladder, (int) rung), stretching->angle);
}

gboolean
dp_views_find_stretched (DpLadder *ladder, double angle, guint n_threads, DpSighting *sighting)
{
    Stretching stretching = {ladder, .angle = angle};
    dp_parallel_for (DP_N_RUNGS, n_threads, find_stretched, &stretching);
    int rung = 0;
    for (int i = 1; i < DP_N_RUNGS; i++)
        rung = stretching.lattices[i].score > stretching.lattices[rung].score ? i : rung;
    if (stretching.lattices[rung].score < LEAST_STRETCHED_SCORE)
        return FALSE;

    const DpPlane *luma = dp_ladder_luma (ladder, rung);
    DpGeometry geometry = start_geometry (ladder);
    DpAffine points = dp_geometry_points (&geometry, luma->width, luma->height);
    *sighting = (DpSighting){rung, DP_WIDE_BAND, -geometry.extent / 2, geometry.extent / 2,
                             .geometry = geometry};
    take_lattice (sighting, &stretching.lattices[rung], &points);
    return TRUE;
}
