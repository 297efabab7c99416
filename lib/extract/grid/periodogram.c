/* At trial n, a pilot adds cos (n a - b), where a is its value times the spacing of the trials and
 * b is its dither. Chebyshev's recurrence gives each cosine from the last two. */
#include "extract/grid/periodogram.h"

#include "extract/grid/sine.h"
#include "extract/grid/sync.h"

#include <math.h>

/* It takes this many trials to turn a sample of average size once round. */
#define TRIALS_PER_STEP 8
#define MOST_TRIALS (TRIALS_PER_STEP * DP_MOST_STEPS_PER_RMS)

/* So many recurrences run side by side, to hide their latency. */
#define GROUP 4

void
dp_periodogram_init (DpPeriodogram *periodogram, const DpProjection *header, const float *weights,
                     int most_steps)
{
    float count = 0;
    for (int i = 0; i < DP_HEADER_PART; i++) {
        periodogram->dither[i] = header->dither[i];
        count += periodogram->weights[i] = weights ? weights[i] : 1;
        periodogram->cosines[i] =
            periodogram->weights[i] * dp_sine_of_turns (header->dither[i] + 0.25F);
    }
    periodogram->deviation = sqrtf (MAX (count, 1) / 2);
    periodogram->n_trials = MIN (TRIALS_PER_STEP * most_steps, MOST_TRIALS);
}

DP_INLINE void
add_group (const DpPeriodogram *periodogram, const DpLanes *pilots, gsize stride, int first,
           float spacing, DpLanes *sums)
{
    float starts[GROUP][DP_N_LANES], halves[GROUP][DP_N_LANES];
    DpLanes last[GROUP], now[GROUP], factors[GROUP];
#pragma GCC unroll 4
    for (int i = 0; i < GROUP; i++) {
        const float *values = (const float *) (pilots + (first + i) * stride);
        float offset = 0.25F - periodogram->dither[first + i];
        float weight = periodogram->weights[first + i];
#pragma omp simd
        for (int lane = 0; lane < DP_N_LANES; lane++) {
            float turns = weight * spacing * values[lane];
            starts[i][lane] = dp_sine_of_turns (turns + offset);
            halves[i][lane] = dp_sine_of_turns (turns / 2);
        }
        last[i] = periodogram->cosines[first + i] + (DpLanes){0};
        now[i] = weight * *(DpLanes *) starts[i];
        factors[i] = 2 - 4 * *(DpLanes *) halves[i] * *(DpLanes *) halves[i];
    }
    for (int trial = 0; trial < periodogram->n_trials; trial++) {
        sums[trial] += (now[0] + now[1]) + (now[2] + now[3]);
#pragma GCC unroll 4
        for (int i = 0; i < GROUP; i++) {
            DpLanes next = factors[i] * now[i] - last[i];
            last[i] = now[i];
            now[i] = next;
        }
    }
}

DP_CLONED static DpPeak
find_peak (const DpPeriodogram *periodogram, const DpLanes *pilots, gsize stride)
{
    DpLanes powers = {0}, sums[MOST_TRIALS];
    DpPeak peak = {0};
    float power = 0;
    for (int i = 0; i < DP_HEADER_PART; i++)
        powers += periodogram->weights[i] * pilots[i * stride] * pilots[i * stride];
    for (int lane = 0; lane < DP_N_LANES; lane++)
        power += powers[lane] / (DP_N_LANES * DP_HEADER_PART);
    if (!(power > 1e-4F))
        return peak;

    float spacing = 1 / (TRIALS_PER_STEP * sqrtf (power));
    for (int trial = 0; trial < periodogram->n_trials; trial++)
        sums[trial] = (DpLanes){0};
    for (int first = 0; first < DP_HEADER_PART; first += GROUP)
        add_group (periodogram, pilots, stride, first, spacing, sums);
    const float *all = (const float *) sums;
    int count = periodogram->n_trials * DP_N_LANES, best = 0;
    float highest = 0;
#pragma omp simd reduction(max : highest)
    for (int i = 0; i < count; i++)
        highest = MAX (highest, all[i]);
    if (highest < DP_LEAST_PEAK * periodogram->deviation)
        return peak;

    while (best + 1 < count && all[best] < highest)
        best++;
    int trial = best / DP_N_LANES + 1;
    peak = (DpPeak){highest / periodogram->deviation, spacing * (float) trial, best % DP_N_LANES};
    return peak;
}

DpPeak
dp_periodogram_peak (const DpPeriodogram *periodogram, const DpLanes *pilots, gsize stride)
{
    return find_peak (periodogram, pilots, stride);
}
