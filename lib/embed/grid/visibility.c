#include "embed/grid/visibility.h"

#include <math.h>
#include <stdlib.h>

#define N_SAMPLED 2048

/* A native mark has block edges, and is lost to a resize that nobody foresaw. */
#define NATIVE_PENALTY 1.6

static int
compare_floats (const void *a, const void *b)
{
    return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

void
dp_visibility_init (DpVisibility *visibility, const DpPlane *mask, int width, int height)
{
    float values[N_SAMPLED];
    /* Steps of the golden ratio never fall in with the rows. */
    for (int i = 0; i < N_SAMPLED; i++)
        values[i] =
            mask->data[(gsize) (fmod (i * 0.6180339887, 1) * (double) dp_plane_area (mask))];
    qsort (values, N_SAMPLED, sizeof *values, compare_floats);
    for (int i = 0; i < DP_MASK_QUANTILES; i++)
        visibility->quantiles[i] = values[(2 * i + 1) * N_SAMPLED / (2 * DP_MASK_QUANTILES)];
    visibility->width = width;
    visibility->height = height;
}

/* Blotches show more than grain of the same energy. */
static double
weigh_frequency (const DpVisibility *visibility, const DpFrame *frame, DpBand band)
{
    double area = (double) visibility->width * visibility->height;
    double top = frame->scaled ? exp2 (band.high / 8.0) / sqrt (area) : sqrt (band.high) / DP_BLOCK;
    return (frame->scaled ? 1 : NATIVE_PENALTY) / (top + 0.05);
}

/* Where the weight is w, the solver fills the share t w / (1 + t w) of the band's local degrees of
 * freedom, with t such that the mean share is the samples'. Energy goes as that share's square. */
DpMaskingCost
dp_visibility_predict (const DpVisibility *visibility, const DpFrame *frame, DpBand band,
                       gsize n_samples, double masking)
{
    double load = MIN ((double) n_samples / (double) dp_band_count (frame, band), 0.95);
    double weights[DP_MASK_QUANTILES], shares[DP_MASK_QUANTILES], t = load;
    for (int i = 0; i < DP_MASK_QUANTILES; i++)
        weights[i] = pow (visibility->quantiles[i], masking);
    for (int round = 0; round < 12; round++) {
        double mean = 0;
        for (int i = 0; i < DP_MASK_QUANTILES; i++)
            mean += (shares[i] = t * weights[i] / (1 + t * weights[i])) / DP_MASK_QUANTILES;
        t *= load * (1 - mean) / (mean * (1 - load));
    }

    DpMaskingCost cost = {0, 0};
    for (int i = 0; i < DP_MASK_QUANTILES; i++) {
        double energy = pow (shares[i] / load, 2) / DP_MASK_QUANTILES;
        cost.energy += energy;
        cost.visibility += energy / visibility->quantiles[i];
    }
    /* Masking that gains next to nothing is not worth its time. */
    cost.visibility *= weigh_frequency (visibility, frame, band) * (1 + 0.05 * masking);
    return cost;
}
