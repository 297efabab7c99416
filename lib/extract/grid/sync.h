/* Finding a header, and the equalizer that it implies, in one view of one frame. */
#pragma once

#include "extract/grid/equalizer.h"
#include "mark/grid/header.h"

typedef struct {
    DpHeader headers[2];       /* the likeliest, and the runner-up */
    DpEqualizer equalizers[2]; /* likewise; each brings the header's step to 1 */
    double flat_step;          /* the step, if there is no roll-off */
    double coherence;          /* the mean cosine of the samples' phase errors */
} DpSync;

/* Chance alone, after the best of every frame, view and step has been taken, gives a coherence
 * near 0.28. The faintest header that is written arrives at 0.45. */
#define DP_LEAST_COHERENCE 0.31
#define DP_SURE_COHERENCE 0.45

/* The reader looks no finer than this many steps to the samples' root mean square. */
#define DP_MOST_STEPS_PER_RMS 12

/* @agreement is positive for a sample that looks like a 0. Gives the likeliest header, and the
 * runner-up. */
void dp_header_decode (const float agreement[DP_HEADER_SAMPLES], DpHeader likeliest[2]);
/* Returns FALSE if there is no sign of a header. */
gboolean dp_sync_find (const DpProjection *header, DpView view, DpSync *sync);

/* Lists the equalizers that a reader tries on a body of this @version, and counts them. The first
 * two are those of @sync. They give the gain only to a few per cent, which a packed body can ill
 * afford. But most copies keep their gain, and then the step is exactly one that has a number. So
 * for such a body the nearest three of those follow. */
#define DP_MOST_EQUALIZERS 5
gsize dp_sync_list_equalizers (const DpSync *sync, guint version,
                               DpEqualizer equalizers[DP_MOST_EQUALIZERS]);
