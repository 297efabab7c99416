/* Lines a found picture up with an original, through cropping, resizing, turning, mirroring,
 * perspective, a lens and any change of tone. */
#pragma once

#include "align/placement.h"

typedef struct DpAligner DpAligner;

/* @found is a luma, and must outlive the aligner. One thread at a time may use it. */
DpAligner *dp_aligner_new (const DpPlane *found);
void dp_aligner_free (DpAligner *aligner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpAligner, dp_aligner_free)

/* Returns FALSE if the found picture seems to show nothing of @original. */
gboolean dp_aligner_place (DpAligner *aligner, const DpPlane *original, DpPlacement *placement);
