/* Following the tiles across a picture, from a rough geometry to one that is right to a fraction of
 * a wave. No key is needed, since the tiles are lined up with one another. */
#pragma once

#include "extract/lattice/region.h"

typedef struct {
    DpGeometry geometry;
    DpRegion region;
    double score;   /* of all pairs of tiles in the region, in standard deviations */
    DpPlane *stack; /* the sum of the region's tiles */
} DpLock;

/* Starts from @geometry, which must fit @region of the @white detail for tiles within @reach, and
 * moves its first
 * @n_parameters. Gives NULL if there prove to be no tiles. */
DpLock *dp_lock_new (const DpPlane *white, const DpGeometry *geometry, const DpRegion *region,
                     double reach, int n_parameters);
void dp_lock_free (DpLock *lock);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpLock, dp_lock_free)
