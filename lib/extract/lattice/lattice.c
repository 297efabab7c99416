#include "extract/lattice/lattice.h"

#include <math.h>

/* A step of climbing moves the farthest points by up to this many samples. */
#define CLIMB_STEP 0.7

double
dp_lattice_score (const DpAutocorrelation *autocorrelation, double complex a, double complex b,
                  double reach)
{
    const DpPlane *lags = autocorrelation->lags;
    float sum = 0, variance = 1e-3F;
    for (int j = 0; j <= reach; j++) {
        int last = (int) sqrt (reach * reach - j * j);
        for (int i = j ? -last : 1; i <= last; i++) {
            float x = i * creal (a) + j * creal (b), y = i * cimag (a) + j * cimag (b);
            if (dp_lag_is_measured (autocorrelation, x, y)) {
                sum += dp_plane_interpolate (lags, x + 0.5F * lags->width, y + 0.5F * lags->height);
                variance += dp_lag_overlap (autocorrelation, x, y);
            }
        }
    }
    return sum / sqrtf (variance);
}

double
dp_lattice_full_reach (const DpAutocorrelation *autocorrelation, const DpLattice *lattice)
{
    double reach = DP_LAG_PADDING / 2 * MAX (autocorrelation->width, autocorrelation->height) /
                   cabs (lattice->a);
    return CLAMP (reach, DP_NEAR_REACH, 24);
}

void
dp_lattice_climb (const DpAutocorrelation *autocorrelation, DpLattice *lattice, double reach,
                  gboolean stretched)
{
    reach = MIN (reach, dp_lattice_full_reach (autocorrelation, lattice));
    lattice->reach = reach;
    lattice->score = dp_lattice_score (autocorrelation, lattice->a, lattice->b, reach);
    for (int way = 0; way < (stretched ? 4 : 2); way++) {
        double complex step = (way % 2 ? I : 1) * CLIMB_STEP / (reach * cabs (lattice->a));
        double complex da = step * (way < 2 ? lattice->a : conj (lattice->a));
        double complex db = step * (way < 2 ? lattice->b : conj (lattice->b));
        double ahead = dp_lattice_score (autocorrelation, lattice->a + da, lattice->b + db, reach);
        double behind = dp_lattice_score (autocorrelation, lattice->a - da, lattice->b - db, reach);
        double bend = MAX (2 * lattice->score - ahead - behind, 1e-6);
        double move = CLAMP ((ahead - behind) / (2 * bend), -1, 1);
        lattice->a += move * da;
        lattice->b += move * db;
        lattice->score = dp_lattice_score (autocorrelation, lattice->a, lattice->b, reach);
    }
}
