/* A trial change of all frequencies, shaped like a mark, and the picture that carries it. */
#pragma once

#include "mark/layout.h"

/* @mask may have any size. Unless @fine, the change has only the frequencies of scaled frames. A
 * @bold one is stronger and coarser, as a mark on blank ground must be. */
DpPlane *dp_probe_change_new (const DpPlane *luma, const DpPlane *mask, gboolean bold,
                              gboolean fine);

typedef struct DpProbe DpProbe;

/* @change becomes what the picture took of it: a real mark makes good what clipping loses. */
DpProbe *dp_probe_new (const DpJob *job, DpPlane *change, GError **error);
void dp_probe_free (DpProbe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProbe, dp_probe_free)

/* The luma that @chain leaves of it. */
DpPlane *dp_probe_send (const DpProbe *probe, const DpChain *chain, GError **error);
