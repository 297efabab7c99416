#include "design/tcq/density.h"

#include <math.h>

#define LARGEST_LLR 20.0F
#define FREQUENCY_STEP 0.125
/* The calibrating factor has a Gaussian prior with a mean of 1 and this deviation. */
#define FACTOR_DEVIATION 0.25
#define LEAST_FACTOR 0.25
#define MOST_FACTOR 2.0

void
dp_density_add (DpDensity *density, float llr)
{
    float place = sqrtf (fabsf (llr) / LARGEST_LLR) * DP_DENSITY_BINS;

    density->counts[(gsize) MIN (place, DP_DENSITY_BINS - 1)]++;
}

static double
bin_magnitude (gsize bin)
{
    double place = ((double) bin + 0.5) / DP_DENSITY_BINS;

    return place * place * LARGEST_LLR;
}

/* Returns the slope of the signs' log-likelihood at @factor. It falls as the factor grows. */
static double
likelihood_slope (const DpDensity *right, const DpDensity *wrong, double factor)
{
    double slope = (1 - factor) / (FACTOR_DEVIATION * FACTOR_DEVIATION);

    for (gsize bin = 0; bin < DP_DENSITY_BINS; bin++) {
        double llr = bin_magnitude (bin), count = right->counts[bin] + wrong->counts[bin];
        slope += llr * (count / (1 + exp (factor * llr)) - wrong->counts[bin]);
    }
    return slope;
}

void
dp_llrs_calibrate (float *llrs, gsize n)
{
    DpDensity right = {0}, wrong = {0};
    double low = LEAST_FACTOR, high = MOST_FACTOR;

    for (gsize i = 0; i < n; i++)
        dp_density_add (llrs[i] < 0 ? &wrong : &right, llrs[i]);
    for (int step = 0; step < 16; step++) {
        double factor = (low + high) / 2;
        *(likelihood_slope (&right, &wrong, factor) > 0 ? &low : &high) = factor;
    }
    for (gsize i = 0; i < n; i++)
        llrs[i] *= (float) low;
}

double
dp_llrs_information (float *llrs, gsize n)
{
    DpDensity density = {0};

    dp_llrs_calibrate (llrs, n);
    for (gsize i = 0; i < n; i++)
        dp_density_add (&density, llrs[i]);
    return dp_density_information (&density);
}

double
dp_density_count (const DpDensity *density)
{
    double total = 0;

    for (gsize bin = 0; bin < DP_DENSITY_BINS; bin++)
        total += density->counts[bin];
    return total;
}

void
dp_density_quantiles (const DpDensity *density, float *magnitudes, gsize n)
{
    double step = dp_density_count (density) / (double) n, passed = density->counts[0];
    gsize bin = 0;

    for (gsize i = 0; i < n; i++) {
        while (passed < ((double) i + 0.5) * step && bin + 1 < DP_DENSITY_BINS)
            passed += density->counts[++bin];
        magnitudes[i] = (float) bin_magnitude (bin);
    }
}

static double
frequency (gsize point)
{
    return ((double) point + 0.5) * FREQUENCY_STEP;
}

DpCharacteristic
dp_density_characteristic (const DpDensity *density)
{
    double total = dp_density_count (density);
    DpCharacteristic function;

    for (gsize i = 0; i < DP_CHARACTERISTIC_POINTS; i++)
        function.at[i] = total > 0 ? 0 : 1;
    for (gsize bin = 0; bin < DP_DENSITY_BINS; bin++) {
        if (density->counts[bin] == 0)
            continue;
        double llr = bin_magnitude (bin), weight = density->counts[bin] / total / cosh (llr / 2);
        for (gsize i = 0; i < DP_CHARACTERISTIC_POINTS; i++)
            function.at[i] += weight * cos (frequency (i) * llr);
    }
    return function;
}

double
dp_density_information (const DpDensity *density)
{
    DpCharacteristic function = dp_density_characteristic (density);

    return dp_characteristic_information (&function, 1);
}

double
dp_characteristic_information (const DpCharacteristic *function, guint count)
{
    double information = 0;

    for (gsize i = 0; i < DP_CHARACTERISTIC_POINTS; i++) {
        double omega = frequency (i);
        information +=
            (1 - pow (function->at[i], count)) / ((1 + 4 * omega * omega) * cosh (G_PI * omega));
    }
    return information * 2 * FREQUENCY_STEP / G_LN2;
}

double
dp_gaussian_llr_mean (double information)
{
    double low = 0, high = 100;

    for (int step = 0; step < 40; step++) {
        double mean = (low + high) / 2;
        DpCharacteristic function;
        for (gsize i = 0; i < DP_CHARACTERISTIC_POINTS; i++)
            function.at[i] = exp (-mean * (0.25 + frequency (i) * frequency (i)));
        *(dp_characteristic_information (&function, 1) < information ? &low : &high) = mean;
    }
    return low;
}
