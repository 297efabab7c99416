#include "extract/lattice/stretched.h"

#include <math.h>

/* In samples: the sides that a tile would have if it were square at its width, or at its height. */
#define SHORTEST 38.0F
#define STEP 0.3F
#define N_STEPS 280
#define MOST_STRETCH 1.55F
/* Lags are rounded by truncation, after this has made them positive. */
#define LAG_OFFSET 1024
#define SCAN_REACH 3.2
/* The best lattice of a row is climbed if it has this score. */
#define LEAST_SCAN_SCORE 3.7F

/* Scores the lattices of one @height, and gives the best. */
static DpLattice
scan_row (const DpAutocorrelation *autocorrelation, double complex way, float height)
{
    float sums[N_STEPS] = {0}, variance = 1e-3F;
    int first = (int) fmaxf ((height / MOST_STRETCH - SHORTEST) / STEP, 0), best = first;
    int end = MIN ((int) ((height * MOST_STRETCH - SHORTEST) / STEP), N_STEPS),
        reach = (int) SCAN_REACH;
    for (int j = 0; j <= reach; j++)
        for (int i = j ? -reach : 1; i <= reach; i++) {
            double complex point = (i + I * j) * way;
            float x = creal (point), y = cimag (point) * height;
            if (cabs (point) > SCAN_REACH || !dp_lag_is_measured (autocorrelation, x * height, y))
                continue;
            const float *row = dp_lag_row (autocorrelation, (int) lroundf (y));
            int last =
                MIN (end, (int) fminf ((autocorrelation->most_x / fabsf (x) - SHORTEST) / STEP,
                                       N_STEPS));
            for (int column = first; column < last; column++)
                sums[column] +=
                    row[(int) (x * (SHORTEST + column * STEP) + (LAG_OFFSET + 0.5F)) - LAG_OFFSET];
            variance += dp_lag_overlap (autocorrelation, x * height, y);
        }
    for (int column = first; column < end; column++)
        best = sums[column] > sums[best] ? column : best;
    double width = SHORTEST + best * STEP;
    return (DpLattice){width * creal (way) + I * height * cimag (way),
                       -width * cimag (way) + I * height * creal (way),
                       .score = sums[best] / sqrtf (variance)};
}

DpLattice
dp_stretched_find (const DpAutocorrelation *autocorrelation, double angle)
{
    double longest = MIN (SHORTEST + N_STEPS * STEP,
                          MIN (autocorrelation->width, autocorrelation->height) / 2.0);
    DpLattice best = {.score = 0};
    for (int mirror = -1; mirror <= 1; mirror += 2)
        for (int row = 0; SHORTEST + row * STEP < longest; row++) {
            DpLattice lattice =
                scan_row (autocorrelation, cexp (I * mirror * angle), SHORTEST + row * STEP);
            if (lattice.score < LEAST_SCAN_SCORE)
                continue;
            double farthest = dp_lattice_full_reach (autocorrelation, &lattice), reach = SCAN_REACH;
            while (lattice.reach < 0.9 * farthest && reach < DP_REACH_GROWTH * farthest &&
                   lattice.score >= LEAST_SCAN_SCORE) {
                dp_lattice_climb (autocorrelation, &lattice, reach, TRUE);
                reach *= DP_REACH_GROWTH;
            }
            if (lattice.score > best.score)
                best = lattice;
        }
    return best;
}
