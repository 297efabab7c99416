#include "extract/lattice/scout.h"

#include "base/parallel.h"
#include "extract/lattice/inset.h"

/* No further inset is begun after the work of this many whole top rungs. */
#define MOST_INSET_WORK 2.0
#define LOCKS_AT_ONCE 4U

struct DpScout {
    DpPlanes *planes;
    guint n_threads;
    GArray *insets;
    DpLadder *ladders[DP_MOST_LADDERS];
    DpLadder *restored;
    gboolean is_judged; /* whether it needs one */
    GArray *sightings[DP_N_VIEW_SETS];
    GHashTable *flat_locks;   /* by sighting */
    GHashTable *curled_locks; /* by flat lock */
};

DpScout *
dp_scout_new (DpPlanes *planes, guint n_threads)
{
    DpScout scout = {.planes = planes, .n_threads = n_threads};
    scout.flat_locks = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) dp_lock_free);
    scout.curled_locks = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) dp_lock_free);
    return g_memdup2 (&scout, sizeof scout);
}

void
dp_scout_free (DpScout *scout)
{
    if (!scout)
        return;
    g_clear_pointer (&scout->insets, g_array_unref);
    for (guint i = 0; i < DP_MOST_LADDERS; i++)
        dp_ladder_free (scout->ladders[i]);
    dp_ladder_free (scout->restored);
    for (int i = 0; i < DP_N_VIEW_SETS; i++)
        g_clear_pointer (&scout->sightings[i], g_array_unref);
    g_hash_table_unref (scout->flat_locks);
    g_hash_table_unref (scout->curled_locks);
    g_free (scout);
}

static GArray *
list_insets (DpPlanes *planes)
{
    GArray *areas = dp_insets_find (dp_planes_luma (planes));
    guint count = 0;
    for (double work = 0; count < areas->len && work < MOST_INSET_WORK; count++)
        work +=
            MIN (dp_area_count (&g_array_index (areas, DpArea, count)) / pow (DP_TOP_SIZE, 2), 1);
    return g_array_set_size (areas, MIN (count, DP_MOST_LADDERS - 1));
}

DpLadder *
dp_scout_ladder (DpScout *scout, guint index)
{
    DpArea area = dp_planes_area (scout->planes);
    if (index > 0) {
        if (!scout->insets)
            scout->insets = list_insets (scout->planes);
        if (index > scout->insets->len)
            return NULL;
        area = g_array_index (scout->insets, DpArea, index - 1);
    }
    if (!scout->ladders[index])
        scout->ladders[index] = dp_ladder_new (scout->planes, &area);
    return scout->ladders[index];
}

DpLadder *
dp_scout_restored (DpScout *scout)
{
    if (!scout->is_judged)
        scout->restored = dp_ladder_new_restored (dp_scout_ladder (scout, 0));
    scout->is_judged = TRUE;
    return scout->restored;
}

const DpSighting *
dp_scout_sighting (DpScout *scout, DpViewSet set, guint index)
{
    if (!scout->sightings[set])
        scout->sightings[set] = dp_views_scan (dp_scout_ladder (scout, 0), set, scout->n_threads);
    GArray *sightings = scout->sightings[set];
    return index < sightings->len ? &g_array_index (sightings, DpSighting, index) : NULL;
}

DpLock *
dp_scout_follow (DpScout *scout, const DpSighting *sighting)
{
    DpRegion window = dp_region_around (&sighting->geometry, sighting->low, sighting->high);
    return dp_lock_new (dp_ladder_white (scout->ladders[0], sighting->rung, sighting->band),
                        &sighting->geometry, &window, sighting->reach, DP_N_FLAT_PARAMETERS);
}

typedef struct {
    DpScout *scout;
    const DpSighting *sightings;
    DpLock *locks[LOCKS_AT_ONCE];
} Batch;

static void
follow_one (gsize index, gpointer data)
{
    Batch *batch = data;
    batch->locks[index] = dp_scout_follow (batch->scout, batch->sightings + index);
}

/* Spare threads follow the next sightings, which will probably be asked for. */
static void
follow_batch (DpScout *scout, const GArray *sightings, guint first)
{
    Batch batch = {scout, .sightings = &g_array_index (sightings, DpSighting, first)};
    guint count = dp_count_workers (MIN (sightings->len - first, LOCKS_AT_ONCE), scout->n_threads);
    for (guint i = 0; i < count; i++)
        if (g_hash_table_contains (scout->flat_locks, batch.sightings + i))
            count = i;
        else
            dp_ladder_white (scout->ladders[0], batch.sightings[i].rung, batch.sightings[i].band);
    dp_parallel_for (count, scout->n_threads, follow_one, &batch);
    for (guint i = 0; i < count; i++)
        g_hash_table_insert (scout->flat_locks, (gpointer) (batch.sightings + i), batch.locks[i]);
}

const DpLock *
dp_scout_lock (DpScout *scout, DpViewSet set, guint index)
{
    const DpSighting *sighting = dp_scout_sighting (scout, set, index);
    if (!g_hash_table_contains (scout->flat_locks, sighting))
        follow_batch (scout, scout->sightings[set], index);
    return g_hash_table_lookup (scout->flat_locks, sighting);
}

const DpLock *
dp_scout_curl (DpScout *scout, const DpSighting *sighting, const DpLock *flat)
{
    if (!g_hash_table_contains (scout->curled_locks, flat)) {
        const DpPlane *white = dp_ladder_white (scout->ladders[0], sighting->rung, sighting->band);
        g_hash_table_insert (
            scout->curled_locks, (gpointer) flat,
            dp_lock_new (white, &flat->geometry, &flat->region, 0, DP_N_PARAMETERS));
    }
    return g_hash_table_lookup (scout->curled_locks, flat);
}
