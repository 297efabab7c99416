/* A trial change of all frequencies, shaped like a mark, and the picture that carries it. */
#pragma once

#include "embed/job.h"

typedef struct {
    DpImage *image;    /* in grey, unless it has transparency: colour hardly matters to a mark */
    DpPlane *spectrum; /* of what the picture took of the change, since clipping is made good */
    DpPlane *change;   /* the same in pixels; NULL unless the probe is fine */
} DpProbe;

/* @mask may have any size. Unless @fine, the change has only the frequencies of scaled frames. A
 * @bold one is stronger and coarser, as a mark on blank ground must be. */
DpProbe *dp_probe_new (const DpJob *job, const DpPlane *mask, gboolean bold, gboolean fine,
                       GError **error);
void dp_probe_free (DpProbe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProbe, dp_probe_free)
