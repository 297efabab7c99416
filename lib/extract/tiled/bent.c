/* Each sighting of a lattice is followed to a lock. Where the key's pilots show in the lock's
 * tiles, the picture is straightened and read. */
#include "extract/tiled/decoder.h"
#include "extract/tiled/flat.h"
#include "extract/tiled/reader.h"

#include <math.h>

/* A set of views is given up after this many sightings that led to no message. */
static const guint most_failures[DP_N_VIEW_SETS] = {3, 6, 4, 2};
/* The share of the whole search that one set stands for. */
#define SET_SHARE 0.12
/* No more than this many sightings are followed in all. */
#define MOST_SIGHTINGS 55
/* A lock is read from at most this many regions, both as flat and as curled. Each reading has one
 * fold and its colour, which is two thirds of the attempts. */
#define N_REGIONS 3

G_STATIC_ASSERT ((1 + 2 * MOST_SIGHTINGS) * N_REGIONS * (DP_TILE_DECODING_ATTEMPTS * 2 / 3) <=
                 DP_ENVELOPES_PER_READER);

/* A sighting is passed over if this share of it is known to hold tiles of about its size. */
#define LEAST_KNOWN_SHARE 0.7
#define MOST_SIDE_RATIO 1.2
/* A lock of this score that shows no pilots is a fence's, or another key's. */
#define SURE_LOCK_SCORE 30.0
/* The sides of a lattice are its shortest, which are not those of a tile that was much stretched.
 * Other pairs are tried if they stretch a tile by less than this. */
#define MOST_STRETCH 2.4
/* Tiles that are smaller than this on their rung still show the pilots of their longer waves. */
#define LEAST_SIDE 42.0
static const DpAffine changes_of_sides[] = {
    {1, I, 0}, {1, I + 1, 0}, {1, I - 1, 0}, {1 + I, I, 0}, {1 - I, I, 0}};

typedef enum {
    NO_PILOTS,
    UNREAD,
    READ,
    SEARCH_OVER
} Outcome;

typedef struct {
    DpTileReader reader;
    DpLadder *ladder;
    GArray *foreign; /* the DpTileLocation of each lock that showed no pilots */
    guint n_followed;
} Follower;

static void
rename_places (DpTileLocation *location, const DpAffine *old, const DpAffine *new)
{
    DpAffine undo = dp_affine_invert (old), change = dp_affine_chain (&undo, new);
    dp_geometry_rename (&location->geometry, &change);
    location->region = dp_affine_chain (&location->region, &change);
}

/* Gives @location the class and the places of the pilots in a lock's @stack, if it has any. */
static gboolean
identify (const Follower *follower, const DpPlane *stack, int rung, DpTileLocation *location)
{
    double side = dp_location_side (location) * dp_ladder_luma (follower->ladder, rung)->width /
                  location->area.width;
    DpAffine lags = dp_geometry_lags (&location->geometry, dp_region_middle (&location->region));
    for (gsize i = 0; i < G_N_ELEMENTS (changes_of_sides); i++) {
        DpAffine undo = dp_affine_invert (&changes_of_sides[i]),
                 sides = dp_affine_chain (&undo, &lags);
        if (i > 0 && dp_affine_stretch (&sides) > MOST_STRETCH)
            continue;
        DpTileMap map = {changes_of_sides[i].across, changes_of_sides[i].down, 0};
        int class_index =
            dp_tile_reader_identify (&follower->reader, FALSE, stack, MAX (side, LEAST_SIDE), &map);
        if (class_index < 0)
            continue;
        DpAffine aligned = dp_tile_map_on (&map, stack);
        rename_places (location, &(DpAffine){1.0 / stack->width, I / stack->width, 0}, &aligned);
        location->class_index = class_index;
        return TRUE;
    }
    return FALSE;
}

static Outcome
read_region (const Follower *follower, int rung, DpTileLocation location)
{
    const DpTilePattern *pattern = dp_tile_reader_pattern (&follower->reader, location.class_index);
    g_auto (DpFlat) flat;
    if (!dp_flat_init (&flat, &location, pattern->outer))
        return UNREAD;
    g_autoptr (DpPlane) luma = dp_ladder_luma_of_size (
        follower->ladder, flat.scale * sqrt (dp_area_count (&location.area)));
    g_autoptr (DpPlane) straight = dp_flat_straighten (&flat, luma);
    g_clear_pointer (&luma, dp_plane_free);
    DpTileMap map = flat.map;
    DpSearch *search = follower->reader.search;
    DpTileSource source = {dp_planes_image (search->planes), location.area, &flat, NULL};
    g_autofree float *values = dp_tile_decode (search, pattern, &source, straight, &map);
    if (!values)
        return UNREAD;
    DpAffine settled = dp_tile_map_on (&map, straight);
    rename_places (&location, &flat.places, &settled);
    const DpPlane *white = dp_ladder_white (follower->ladder, rung, DP_WIDE_BAND);
    return dp_tile_reader_finish (&follower->reader, &location, white, values) ? SEARCH_OVER : READ;
}

static gboolean
is_like (const DpTileLocation *location, const DpRegion *other)
{
    DpTileLocation second = *location;
    second.region = *other;
    return fabs (log (dp_location_cover (location, &location->area) /
                      dp_location_cover (&second, &location->area))) < 0.1;
}

/* The lock's region may miss faint parts of the mark. It may also span several copies of a picture
 * that hold different messages, of which the window may hold just one. */
static Outcome
read_lock (const Follower *follower, const DpSighting *sighting, const DpLock *lock)
{
    DpTileLocation location = {0, *dp_ladder_area (follower->ladder), lock->geometry, lock->region,
                               sighting->score};
    if (!identify (follower, lock->stack, sighting->rung, &location))
        return NO_PILOTS;
    DpRegion regions[N_REGIONS] = {
        location.region, dp_region_around (&location.geometry, sighting->low, sighting->high),
        dp_region_whole (&location.geometry)};
    Outcome outcome = UNREAD;
    for (int i = 0; i < N_REGIONS && outcome == UNREAD; i++) {
        if (i > 0 && is_like (&location, &regions[i]))
            continue;
        location.region = regions[i];
        outcome = read_region (follower, sighting->rung, location);
    }
    return outcome;
}

static gboolean
explains (const DpTileLocation *known, const DpArea *window, double side)
{
    return fabs (log (dp_location_side (known) / side)) < log (MOST_SIDE_RATIO) &&
           dp_location_cover (known, window) >= LEAST_KNOWN_SHARE;
}

static gboolean
is_known (const Follower *follower, const DpSighting *sighting)
{
    DpTileLocation seen = {0, *dp_ladder_area (follower->ladder), sighting->geometry,
                           dp_region_around (&sighting->geometry, sighting->low, sighting->high),
                           sighting->score};
    DpArea window = dp_location_window (&seen, sighting->low, sighting->high);
    double side = dp_location_side (&seen);
    for (guint i = 0; i < follower->foreign->len; i++)
        if (explains (&g_array_index (follower->foreign, DpTileLocation, i), &window, side))
            return TRUE;
    for (const GSList *link = follower->reader.search->kept; link; link = link->next) {
        const DpFinding *finding = link->data;
        /* A mark that was read against the original has no location in this picture. */
        if (finding->layout == DP_LAYOUT_TILED && finding->location &&
            explains (finding->location, &window, side))
            return TRUE;
    }
    return FALSE;
}

static Outcome
follow (const Follower *follower, const DpSighting *sighting, const DpLock *lock)
{
    DpScout *scout = follower->reader.search->scout;
    if (!lock)
        return NO_PILOTS;
    Outcome outcome = read_lock (follower, sighting, lock);
    if (outcome == NO_PILOTS && lock->score >= SURE_LOCK_SCORE) {
        DpTileLocation location = {0, *dp_ladder_area (follower->ladder), lock->geometry,
                                   lock->region, sighting->score};
        g_array_append_val (follower->foreign, location);
    }
    lock = outcome == UNREAD ? dp_scout_curl (scout, sighting, lock) : NULL;
    return lock ? read_lock (follower, sighting, lock) : outcome;
}

/* The key tells the tiles' angle, so this work cannot be shared. */
static gboolean
follow_stretched (const Follower *follower)
{
    const DpSearch *search = follower->reader.search;
    DpSighting sighting;
    if (!dp_views_find_stretched (follower->ladder, dp_tile_pose (search->key).angle,
                                  search->n_threads, &sighting) ||
        is_known (follower, &sighting))
        return FALSE;
    g_autoptr (DpLock) lock = dp_scout_follow (search->scout, &sighting);
    return lock && read_lock (follower, &sighting, lock) == SEARCH_OVER;
}

static gboolean
follow_set (Follower *follower, DpViewSet set)
{
    DpSearch *search = follower->reader.search;
    g_array_set_size (follower->foreign, 0);
    for (guint i = 0, n_failures = 0;
         n_failures < most_failures[set] && follower->n_followed < MOST_SIGHTINGS; i++) {
        if (!dp_search_advance (search, i == 0 ? SET_SHARE : 0))
            break;
        const DpSighting *sighting = dp_scout_sighting (search->scout, set, i);
        if (!sighting)
            break;
        if (is_known (follower, sighting))
            continue;
        const DpLock *lock = dp_scout_lock (search->scout, set, i);
        Outcome outcome = follow (follower, sighting, lock);
        g_debug ("views %d, rung %d: sighting %.1f, lock %.1f, outcome %d", set, sighting->rung,
                 sighting->score, lock ? lock->score : 0, outcome);
        if (outcome == SEARCH_OVER)
            return TRUE;
        follower->n_followed++;
        n_failures += outcome != READ;
    }
    return FALSE;
}

gboolean
dp_tile_search_bent (DpSearch *search)
{
    g_autoptr (GArray) foreign = g_array_new (FALSE, FALSE, sizeof (DpTileLocation));
    Follower follower = {.ladder = dp_scout_ladder (search->scout, 0), .foreign = foreign};
    dp_tile_reader_init (&follower.reader, search);
    gboolean is_over = follow_stretched (&follower);
    DpViewSet end = search->effort == DP_EFFORT_FLAT ? DP_VIEWS_NEAR : DP_N_VIEW_SETS;
    for (DpViewSet set = 0; set < end && !is_over; set++)
        is_over = follow_set (&follower, set);
    dp_tile_reader_clear (&follower.reader);
    return is_over;
}
