#include "code/baselines/shaper.h"

#include <math.h>

#define N_FLIPS 4
#define WARMUP_PER_BIT 8
/* Starting in a fixed state costs about as much as this many more samples. */
#define START_COST_SAMPLES 1.0

/* The polynomials of section IV-C of the paper, with the gains that tests/code/baselines/shaper
 * measures. */
static const DpShapingCode codes[] = {
    {2, 05, 07, 0.973},
    {4, 023, 035, 1.121},
    {6, 0133, 0171, 1.220},
    {8, 0561, 0753, 1.280},
};

const DpShapingCode *
dp_shaping_code (guint memory)
{
    g_assert (memory % 2 == 0 && memory / 2 - 1 < G_N_ELEMENTS (codes));
    return &codes[memory / 2 - 1];
}

double
dp_shaping_mse (const DpShapingCode *code, gsize n)
{
    /* The volume per pair of samples is 8, for which a scalar quantizer's error is 2/3. */
    return pow (10, -code->shaping_gain_db / 10) * 2 / 3 * (1 + START_COST_SAMPLES / (double) n);
}

/* Moves the @accumulator on by a step's three @sums, and returns the letters before shaping, as a
 * route's symbol. */
static guint
accumulate (gboolean doped, guint sums, guint *accumulator)
{
    guint u1 = sums & 1, u2 = sums >> 1 & 1, u3 = sums >> 2;
    guint c1 = *accumulator ^ u1, c2 = c1 ^ u2, c3 = c2 ^ u3;

    *accumulator = c3;
    return (2 * c1 + c2) + 4 * (2 * c1 + (doped ? u3 : c3));
}

static guint
flip_signs (guint symbol, guint flips)
{
    return symbol ^ (flips & 1) << 1 ^ (flips & 2) << 2;
}

static guint
joint_label (guint flips, guint accumulator_before, guint accumulator_after)
{
    return flips + N_FLIPS * (2 * accumulator_before + accumulator_after);
}

/* The accumulator is the lowest bit of a state, and its next value that of an input. */
static DpTrellis *
joint_new (const DpTrellis *quantizer)
{
    guint n_states = 2 * quantizer->n_states;
    g_autofree guint16 *next = g_new (guint16, 4 * n_states);
    g_autofree guint16 *labels = g_new (guint16, 4 * n_states);

    for (guint i = 0; i < 4 * n_states; i++) {
        guint state = i / 4, input = i % 4;
        DpBranch branch = quantizer->leaving[state / 2 * 2 + input / 2];

        next[i] = 2 * branch.to + input % 2;
        labels[i] = joint_label (branch.label, state % 2, input % 2);
    }
    return dp_trellis_new (n_states, 4, 4 * N_FLIPS, next, labels);
}

static void
list_routes (DpRouteMap *map, gboolean doped)
{
    for (guint before = 0; before < 2; before++) {
        for (guint sums = 0; sums < 1U << DP_SHAPER_CHECKS_PER_STEP; sums++) {
            guint after = before, symbol = accumulate (doped, sums, &after);

            for (guint flips = 0; flips < N_FLIPS; flips++)
                map->routes[map->n_routes++] =
                    (DpRoute){sums, joint_label (flips, before, after), flip_signs (symbol, flips)};
        }
    }
}

DpShaper *
dp_shaper_new (const DpShapingCode *code, gboolean doped)
{
    DpShaper *shaper = g_new (DpShaper, 1);

    shaper->doped = doped;
    shaper->quantizer =
        dp_trellis_new_convolutional (code->memory, (guint[]){code->g1, code->g2}, 2);
    shaper->joint = joint_new (shaper->quantizer);
    shaper->map = (DpRouteMap){
        .trellis = shaper->joint,
        .warmup = (gsize) WARMUP_PER_BIT * (code->memory + 1),
        .checks_per_step = DP_SHAPER_CHECKS_PER_STEP,
        .samples_per_step = 2,
        .n_letters = 4,
        .period = DP_SHAPER_PERIOD,
        .letters = {0, 1, 2, 3},
    };
    list_routes (&shaper->map, doped);
    return shaper;
}

void
dp_shaper_free (DpShaper *shaper)
{
    if (!shaper)
        return;
    dp_trellis_free (shaper->quantizer);
    dp_trellis_free (shaper->joint);
    g_free (shaper);
}

typedef struct {
    const guint8 *symbols; /* before shaping */
    const float *target, *weights;
} Search;

/* Returns the step from sample @i's target to the nearest copy of its letter. */
static float
offset (const Search *search, gsize i, guint flips)
{
    guint letter = flip_signs (search->symbols[i / 2], flips) >> 2 * (i % 2) & 3;

    return remainderf ((float) letter - search->target[i], DP_SHAPER_PERIOD);
}

static void
squared_errors (gsize first, gsize count, float *costs, gconstpointer data)
{
    const Search *search = data;

    for (gsize step = first; step < first + count; step++) {
        float errors[2][2];

        for (guint i = 0; i < 2; i++) {
            float weight = search->weights ? search->weights[2 * step + i] : 1;
            float kept = fabsf (offset (search, 2 * step + i, 0)), flipped = 2 - kept;
            errors[i][0] = weight * kept * kept;
            errors[i][1] = weight * flipped * flipped;
        }
        for (guint flips = 0; flips < N_FLIPS; flips++)
            *costs++ = errors[0][flips % 2] + errors[1][flips / 2];
    }
}

void
dp_shaper_quantize (const DpShaper *shaper, gsize n_steps, const guint8 *sums, const float *target,
                    const float *weights, float *point)
{
    g_autofree guint8 *symbols = g_malloc (n_steps);
    g_autofree guint16 *flips = g_new (guint16, n_steps);
    Search search = {symbols, target, weights};
    DpTrellisRun run = {.n_steps = n_steps, .start_state = 0};
    guint accumulator = 0;

    for (gsize step = 0; step < n_steps; step++, sums += DP_SHAPER_CHECKS_PER_STEP)
        symbols[step] =
            accumulate (shaper->doped, sums[0] | sums[1] << 1 | sums[2] << 2, &accumulator);
    dp_trellis_viterbi (shaper->quantizer, &run, squared_errors, &search, NULL, flips);
    for (gsize i = 0; i < 2 * n_steps; i++)
        point[i] = rintf (target[i] + offset (&search, i, flips[i / 2]));
}
