/* How much a picture's detail resembles itself at each lag. */
#pragma once

#include "mark/tiled/detail.h"

#include <math.h>

/* The transform's size over the plane's. Lags of up to half of it are used. */
#define DP_LAG_PADDING 1.4
#define DP_PEAK_RADIUS 4

typedef struct {
    int width, height;        /* of the detail */
    DpPlane *lags;            /* lag 0 is in the middle; noise has the variance of the overlap */
    float most_x, most_y;     /* of the lags that were measured, with the peaks around them */
    float relief_x, relief_y; /* see dp_lag_trust */
} DpAutocorrelation;

/* Takes the whitened autocorrelation of @detail, a plane from dp_detail_sum, within @band. */
DpAutocorrelation *dp_autocorrelation_new (const DpPlane *detail, const DpPassband *band);
DpAutocorrelation *dp_autocorrelation_copy (const DpAutocorrelation *autocorrelation);
void dp_autocorrelation_free (DpAutocorrelation *autocorrelation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpAutocorrelation, dp_autocorrelation_free)

/* Gives @detail with a level spectrum in @band, whose edges are steep, and with no strong lines. */
DpPlane *dp_detail_whiten (const DpPlane *detail, const DpPassband *band);

/* Takes the autocorrelations of many planes of white detail of one size, in less time. */
typedef struct DpCorrelator DpCorrelator;

/* The planes are of @width by @height samples. @bands is an array of @n_bands. */
DpCorrelator *dp_correlator_new (int width, int height, const DpPassband *bands, int n_bands);
void dp_correlator_free (DpCorrelator *correlator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCorrelator, dp_correlator_free)
void dp_correlator_load (DpCorrelator *correlator, const DpPlane *white);
/* Gives the loaded plane's autocorrelation in one band. It is valid until the next call. */
DpAutocorrelation dp_correlator_run (DpCorrelator *correlator, int band);

/* A transform with little padding wraps round, so that noise no longer falls with the @overlap
 * along an axis once that is below 1 / @relief. Such lags are scaled by this. */
static inline float
dp_lag_trust (float overlap, float relief)
{
    return MIN (overlap * relief, 1.0F);
}

/* Gives the share of the plane that a lag leaves on itself, as far as it is trusted. */
static inline float
dp_lag_overlap (const DpAutocorrelation *autocorrelation, float x, float y)
{
    float across = 1 - fabsf (x) * (1.0F / autocorrelation->width);
    float down = 1 - fabsf (y) * (1.0F / autocorrelation->height);
    return across * dp_lag_trust (across, autocorrelation->relief_x) * down *
           dp_lag_trust (down, autocorrelation->relief_y);
}

static inline gboolean
dp_lag_is_measured (const DpAutocorrelation *autocorrelation, float x, float y)
{
    return (fabsf (x) < autocorrelation->most_x) & (fabsf (y) < autocorrelation->most_y);
}

/* Points at the lag (0, @y). */
static inline float *
dp_lag_row (const DpAutocorrelation *autocorrelation, int y)
{
    const DpPlane *lags = autocorrelation->lags;
    return dp_plane_row (lags, lags->height / 2 + y) + lags->width / 2;
}
