#include "extract/lattice/scout.h"

#include "extract/lattice/inset.h"

/* No further inset is begun after the work of this many whole top rungs. */
#define MOST_INSET_WORK 2.0

struct DpScout {
    DpPlanes *planes;
    guint n_threads;
    GArray *insets;
    DpLadder *ladders[DP_MOST_LADDERS];
    GArray *sightings[DP_N_VIEW_SETS];
    GHashTable *locks[2]; /* flat and curled, by sighting */
};

DpScout *
dp_scout_new (DpPlanes *planes, guint n_threads)
{
    DpScout scout = {.planes = planes, .n_threads = n_threads};
    for (gsize i = 0; i < G_N_ELEMENTS (scout.locks); i++)
        scout.locks[i] = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) dp_lock_free);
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
    for (int i = 0; i < DP_N_VIEW_SETS; i++)
        g_clear_pointer (&scout->sightings[i], g_array_unref);
    for (gsize i = 0; i < G_N_ELEMENTS (scout->locks); i++)
        g_hash_table_unref (scout->locks[i]);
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

const DpLock *
dp_scout_lock (DpScout *scout, const DpSighting *sighting, gboolean is_curled)
{
    gpointer lock = NULL;
    if (g_hash_table_lookup_extended (scout->locks[is_curled], sighting, NULL, &lock))
        return lock;
    const DpLock *flat = g_hash_table_lookup (scout->locks[FALSE], sighting);
    if (!is_curled)
        lock = dp_scout_follow (scout, sighting);
    else if (flat)
        lock = dp_lock_new (dp_ladder_white (scout->ladders[0], sighting->rung, sighting->band),
                            &flat->geometry, &flat->region, 0, DP_N_PARAMETERS);
    g_hash_table_insert (scout->locks[is_curled], (gpointer) sighting, lock);
    return lock;
}
