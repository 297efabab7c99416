/* All that the search for tiles learns of a picture without a key. Each thing is worked out on
 * first use and kept, so that several keys share it. One thread at a time may use a scout. */
#pragma once

#include "extract/lattice/tracker.h"
#include "extract/lattice/views.h"

/* The whole picture and its insets are at most this many. */
#define DP_MOST_LADDERS 8U

typedef struct DpScout DpScout;

/* @planes must outlive the scout. */
DpScout *dp_scout_new (DpPlanes *planes, guint n_threads);
void dp_scout_free (DpScout *scout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpScout, dp_scout_free)

/* Gives the ladder of the whole picture for 0, then that of each inset, and then NULL. */
DpLadder *dp_scout_ladder (DpScout *scout, guint index);
/* Gives the ladder of the whole picture, restored, or NULL if that needs no restoration. */
DpLadder *dp_scout_restored (DpScout *scout);
/* Gives the sightings of a @set of views of the whole picture, the best first, and then NULL. */
const DpSighting *dp_scout_sighting (DpScout *scout, DpViewSet set, guint index);
/* Follows any sighting of the whole picture to a new lock, or NULL. */
DpLock *dp_scout_follow (DpScout *scout, const DpSighting *sighting);
/* Gives the lock that one of the scout's own sightings leads to, or NULL. */
const DpLock *dp_scout_lock (DpScout *scout, DpViewSet set, guint index);
/* Follows such a lock further, as if the picture were not @flat. It may give NULL. */
const DpLock *dp_scout_curl (DpScout *scout, const DpSighting *sighting, const DpLock *flat);
