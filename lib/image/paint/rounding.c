/* Minimises error + price * bits on a sample of the blocks, and raises the price of a bit until
 * the file is small enough. */
#include "image/paint/rounding.h"

#include "dsp/clones.h"

#include <math.h>
#include <string.h>

#define AREA DP_BLOCK_AREA
/* Blocks are sampled in runs, because DC is coded as a difference from the block before. */
#define MAX_SAMPLES 2048
#define RUN_BLOCKS 8
#define GOLDEN_RATIO 0.6180339887

/* The price of a bit is given as a share of the change's energy in a block. */
#define FIRST_PRICE 0.002
#define FINE_PRICE 0.0005
#define PRICE_FACTOR 1.4
#define N_PRICES 16
#define NEW_COEFFICIENT_BITS 4.5F
#define MAGNITUDE_BITS 1.5F /* for each doubling */
/* With a gain above 2, a caller's corrections would diverge on coefficients that are not zero. */
#define MAX_GAIN 1.5
#define GAIN_ROUNDS 3
/* At least this share of what is painted must be the change, rather than rounding noise. It can be
 * low, because a faint mark sums many coefficients, and the noise averages out. */
#define LEAST_FIDELITY 0.05

#define N_AC_SYMBOLS 256
#define N_SYMBOLS (N_AC_SYMBOLS + 32)
#define SYMBOL_END 0x00
#define SYMBOL_SIXTEEN_ZEROS 0xF0

typedef struct {
    const DpComponent *component;
    int max_divisors[AREA];
    int n;
    double energy;
    DpBlock hosts[MAX_SAMPLES], painted[MAX_SAMPLES];
    float spectra[MAX_SAMPLES][AREA];
    /* These hold the same values by frequency, with the host's DC as differences. */
    float host_series[AREA][MAX_SAMPLES], change_series[AREA][MAX_SAMPLES];
} Sample;

DP_INLINE int
count_steps (float change_steps, gboolean host_is_zero, float dead_zone)
{
    int steps = (int) (change_steps + copysignf (0.5F, change_steps));
    return steps & -(!host_is_zero | (fabsf (change_steps) >= dead_zone));
}

DP_CLONED static void
round_block (const DpRounding *rounding, const gint16 *host, const float *spectrum, gint16 *painted)
{
#pragma omp simd
    for (int k = 0; k < AREA; k++) {
        int value =
            host[k] * rounding->divisors[k] +
            count_steps (spectrum[k] * rounding->scales[k], host[k] == 0, rounding->dead_zones[k]);
        int least = -DP_MAX_COEFFICIENT - (k == 0);
        value = MAX (value, least);
        painted[k] = (gint16) MIN (value, DP_MAX_COEFFICIENT);
    }
}

void
dp_rounding_apply (const DpRounding *rounding, const gint16 *host, const float *spectrum,
                   gint16 *painted)
{
    round_block (rounding, host, spectrum, painted);
}

/* No divisor may take a coefficient out of JPEG's range. */
DP_CLONED static void
limit_divisors (const DpComponent *component, int *max_divisors)
{
    gint16 highest[AREA] = {0}, lowest[AREA] = {0};

    for (gsize i = 0; i < (gsize) component->blocks_wide * component->blocks_high; i++) {
        const gint16 *block = component->blocks[i];
#pragma omp simd
        for (int k = 0; k < AREA; k++) {
            highest[k] = MAX (highest[k], block[k]);
            lowest[k] = MIN (lowest[k], block[k]);
        }
    }
    for (int k = 0; k < AREA; k++)
        max_divisors[k] = MIN (DP_MAX_COEFFICIENT / MAX (highest[k], 1),
                               (DP_MAX_COEFFICIENT + (k == 0)) / MAX (-lowest[k], 1));
}

static gsize
count_blocks (const DpComponent *component)
{
    return (gsize) dp_count_blocks (component->width) * dp_count_blocks (component->height);
}

/* Divides the blocks into equal stretches, and places one run of samples in each. */
static gsize
place_sample (int i, gsize n_blocks)
{
    int run = i / RUN_BLOCKS;
    double spare = ((double) n_blocks - MAX_SAMPLES) * RUN_BLOCKS / MAX_SAMPLES;

    return i + (spare > 0 ? (gsize) (spare * (run + fmod (run * GOLDEN_RATIO, 1))) : 0);
}

static Sample *
sample_new (const DpComponent *component, DpResizer *typical)
{
    Sample *sample = g_new0 (Sample, 1);
    gsize n_blocks = count_blocks (component), blocks_wide = dp_count_blocks (component->width);

    sample->component = component;
    sample->n = (int) MIN (n_blocks, MAX_SAMPLES);
    limit_divisors (component, sample->max_divisors);
    for (int i = 0; i < sample->n; i++) {
        gsize index = place_sample (i, n_blocks);
        int column = (int) (index % blocks_wide), row = (int) (index / blocks_wide);

        memcpy (sample->hosts[i], dp_component_block (component, column, row), sizeof (DpBlock));
        if (typical)
            dp_block_analyse (dp_resizer_band (typical, row * DP_BLOCK_SIDE), column, 0,
                              sample->spectra[i]);
        for (int k = 0; k < AREA; k++) {
            sample->host_series[k][i] = sample->hosts[i][k];
            sample->change_series[k][i] = sample->spectra[i][k];
            sample->energy += sample->spectra[i][k] * sample->spectra[i][k];
        }
        if (i > 0)
            sample->host_series[0][i] -= sample->hosts[i - 1][0];
    }
    return sample;
}

/* Moving a zero by one step gains (2x - 1) squared steps, which must pay for its bits. */
static float
dead_zone (int k, int step, float price)
{
    return 0.5F + (k ? price * NEW_COEFFICIENT_BITS / (2.0F * step * step) : 0);
}

/* Estimates the bits that code @value from its floating-point exponent. */
DP_INLINE float
guess_bits (float value)
{
    union {
        float real;
        gint32 bits;
    } magnitude = {fabsf (value)};
    int doublings = (magnitude.bits >> 23) - 127, is_coded = doublings >= 0;

    return NEW_COEFFICIENT_BITS * (float) is_coded +
           MAGNITUDE_BITS * (float) (doublings & -is_coded);
}

DP_CLONED static float
divisor_cost (const Sample *sample, int k, int divisor, float price)
{
    const float *hosts = sample->host_series[k], *changes = sample->change_series[k];
    int step = sample->component->steps[k] / divisor;
    float zone = dead_zone (k, step, price), scale = 1.0F / step, is_dc = k == 0;
    float costs[MAX_SAMPLES], total = 0;

    costs[0] = 0;
#pragma omp simd
    for (int i = 1; i < sample->n; i++) {
        float steps = (float) count_steps (changes[i] * scale, hosts[i] == 0, zone);
        float before = (float) count_steps (changes[i - 1] * scale, FALSE, 0);
        float miss = steps * step - changes[i];
        costs[i] = miss * miss + price * guess_bits (hosts[i] * divisor + steps - is_dc * before);
    }
    /* The sum is taken in order, so that every processor makes the same choice. */
    for (int i = 0; i < sample->n; i++)
        total += costs[i];
    return total;
}

static void
choose_steps (DpRounding *rounding, const Sample *sample, float price)
{
    for (int k = 0; k < AREA; k++) {
        int step = sample->component->steps[k], best = 1;
        float least = sample->energy > 0 ? divisor_cost (sample, k, 1, price) : 0;

        for (int divisor = 2; least > 0 && divisor <= MIN (step, sample->max_divisors[k]);
             divisor++) {
            float cost = step % divisor ? least : divisor_cost (sample, k, divisor, price);
            if (cost < least) {
                least = cost;
                best = divisor;
            }
        }
        rounding->divisors[k] = (gint16) best;
        rounding->steps[k] = (guint16) (step / best);
        rounding->scales[k] = 1.0F / rounding->steps[k];
        rounding->dead_zones[k] = dead_zone (k, step / best, price);
    }
}

/* Paints the sample. Returns the share of the change that arrives, and sets the fidelity. */
static double
try_rounding (const DpRounding *rounding, Sample *sample, double *fidelity)
{
    float products[AREA] = {0}, powers[AREA] = {0};
    double product = 0, power = 0;

    for (int i = 0; i < sample->n; i++) {
        round_block (rounding, sample->hosts[i], sample->spectra[i], sample->painted[i]);
#pragma omp simd
        for (int k = 0; k < AREA; k++) {
            float made =
                (float) (sample->painted[i][k] - sample->hosts[i][k] * rounding->divisors[k]) *
                (float) rounding->steps[k];
            products[k] += made * sample->spectra[i][k];
            powers[k] += made * made;
        }
    }
    for (int k = 0; k < AREA; k++) {
        product += products[k];
        power += powers[k];
    }
    *fidelity = power > 0 ? product * product / (power * sample->energy) : 0;
    return product / sample->energy;
}

/* Sets the gain at which the change arrives whole, and returns the fidelity. */
static double
calibrate (DpRounding *rounding, Sample *sample)
{
    double gain = 1, fidelity, arrived = try_rounding (rounding, sample, &fidelity);

    for (int round = 0; round < GAIN_ROUNDS; round++) {
        gain = CLAMP (gain / pow (MAX (arrived, 0.1), 0.7), 1, MAX_GAIN);
        for (int k = 0; k < AREA; k++)
            rounding->scales[k] = (float) gain / rounding->steps[k];
        arrived = try_rounding (rounding, sample, &fidelity);
    }
    return fidelity;
}

static int
magnitude_bits (int value)
{
    return value ? (int) g_bit_storage (ABS (value)) : 0;
}

/* Estimates the size of a baseline scan of the blocks, with Huffman codes made for it. */
static double
count_bits (DpBlock *blocks, int n)
{
    int counts[N_SYMBOLS] = {0}, n_ac = 0;
    double bits = 0;

    for (int i = 0; i < n; i++) {
        int run = 0;
        counts[N_AC_SYMBOLS + magnitude_bits (blocks[i][0] - blocks[MAX (i - 1, 0)][0])]++;
        for (int place = 1; place < AREA; place++) {
            int size = MIN (magnitude_bits (blocks[i][dp_zigzag[place]]), 15);
            if (size) {
                counts[SYMBOL_SIXTEEN_ZEROS] += run / 16;
                counts[run % 16 * 16 + size]++;
            }
            run = size ? 0 : run + 1;
        }
        counts[SYMBOL_END] += run > 0;
    }
    for (int symbol = 0; symbol < N_AC_SYMBOLS; symbol++)
        n_ac += counts[symbol];
    for (int symbol = 0; symbol < N_SYMBOLS; symbol++)
        if (counts[symbol]) {
            double code_bits = log2 ((double) (symbol < N_AC_SYMBOLS ? n_ac : n) / counts[symbol]);
            bits += counts[symbol] * (MAX (code_bits, 1) + symbol % 16);
        }
    return bits;
}

void
dp_rounding_plan (DpRounding *rounding, const DpComponent *component, DpResizer *typical,
                  double spare_bits)
{
    g_autofree Sample *sample = sample_new (component, typical);
    double allowed_bits = count_bits (sample->hosts, sample->n) +
                          spare_bits * sample->n / (double) count_blocks (component);
    double price = (isinf (spare_bits) ? FINE_PRICE : FIRST_PRICE) * sample->energy / sample->n;

    choose_steps (rounding, sample, (float) price);
    if (sample->energy == 0)
        return;
    calibrate (rounding, sample);
    for (int i = 1; i < N_PRICES && count_bits (sample->painted, sample->n) > allowed_bits; i++) {
        DpRounding thriftier;
        price *= PRICE_FACTOR;
        choose_steps (&thriftier, sample, (float) price);
        if (calibrate (&thriftier, sample) < LEAST_FIDELITY)
            break;
        *rounding = thriftier;
    }
}
