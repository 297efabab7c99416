/* The scalar Costa scheme with a binary turbo code: section III of Erez and ten Brink, "A
 * close-to-capacity dirty paper coding scheme", 2005.
 *
 * Each coded bit picks 4Z or 2 + 4Z for one sample. The k message bits come first, then the two
 * encoders' parity bits, step by step; at rate 1/2 they take turns. */
#include "code/catalogue.h"
#include "code/implement.h"
#include "code/interleaver.h"
#include "code/turbo.h"

#include <math.h>

#define PERIOD 4.0F
#define MSE (PERIOD * PERIOD / 12)
#define MEMORY 4
#define N_STATES (1 << MEMORY)
#define MAX_ITERATIONS 40
/* Keeps an outlier from ruling a bit out. */
#define LEAST_DENSITY 1e-6F

/* The lowest bit of each polynomial is the newest. */
typedef struct {
    guint feedback, feedforward;
} Design;

typedef struct {
    DpCode parent;
    DpTrellis *trellis;
    guint32 *order;
} ScalarTurbo;

/* Finds the @sample that bears the parity bit of encoder @side at @step, unless it is punctured. */
static gboolean
place_parity (const DpCodeInfo *info, guint side, gsize step, gsize *sample)
{
    gboolean punctured = info->n == 2 * info->k;

    *sample = info->k + (punctured ? step : 2 * step + side);
    return !punctured || step % 2 == side;
}

static float
nearest_point (guint bit, float target)
{
    float base = (float) bit * PERIOD / 2;

    return base + PERIOD * rintf ((target - base) / PERIOD);
}

/* Samples are quantized one by one, so weights change nothing. */
static void
quantize (const DpCode *code, const guint8 *bits, const float *target,
          G_GNUC_UNUSED const float *weights, float *point)
{
    const ScalarTurbo *self = (const ScalarTurbo *) code;

    for (gsize i = 0; i < code->info.k; i++)
        point[i] = nearest_point (bits[i], target[i]);
    for (guint side = 0; side < 2; side++) {
        for (gsize step = 0, state = 0, sample; step < code->info.k; step++) {
            guint8 bit = bits[side ? self->order[step] : step];
            DpBranch branch = self->trellis->leaving[2 * state + bit];

            if (place_parity (&code->info, side, step, &sample))
                point[sample] = nearest_point (branch.label % 2, target[sample]);
            state = branch.to;
        }
    }
}

/* The chance that a sample bears a 1, by equations 24 and 25. The noise is the share 1 - alpha of
 * the quantizer's error, which is uniform, plus the channel's, which is Gaussian. The best alpha
 * leaves a @variance of (1 - alpha) MSE, which tells the two apart. */
static float
chance_of_one (float received, float variance)
{
    float total = fmaxf (variance, 1e-4F), share = fminf (total / MSE, 0.9F);
    float half_width = share * PERIOD / 2, scale = 1 / sqrtf (2 * (total - share * share * MSE));
    float densities[2] = {LEAST_DENSITY, LEAST_DENSITY};

    for (guint bit = 0; bit < 2; bit++) {
        for (int copy = -1; copy <= 1; copy++) {
            float distance = fabsf (received - nearest_point (bit, received) + copy * PERIOD);
            densities[bit] +=
                erfcf ((distance - half_width) * scale) - erfcf ((distance + half_width) * scale);
        }
    }
    return densities[1] / (densities[0] + densities[1]);
}

/* Writes [step][label] for one encoder. The message's own samples go to the first. */
static void
weigh_labels (const DpCodeInfo *info, guint side, const float *chances, float *likelihoods)
{
    for (gsize step = 0, sample; step < info->k; step++) {
        float input = side == 0 ? chances[step] : 0.5F;
        float parity = place_parity (info, side, step, &sample) ? chances[sample] : 0.5F;

        for (guint label = 0; label < 4; label++)
            *likelihoods++ = (label / 2 ? input : 1 - input) * (label % 2 ? parity : 1 - parity);
    }
}

static gboolean
infer (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
       guint *iterations)
{
    const ScalarTurbo *self = (const ScalarTurbo *) code;
    gsize k = code->info.k;
    g_autofree float *chances = g_new0 (float, code->info.n);
    g_autofree float *likelihoods = g_new (float, 8 * k);
    g_autofree guint8 *second_labels = g_malloc (k);
    DpTurboSide sides[2] = {
        {.likelihoods = likelihoods, .labels = bits},
        {.likelihoods = likelihoods + 4 * k, .labels = second_labels},
    };
    DpTurbo turbo = {
        .trellis = self->trellis,
        .n_steps = k,
        .order = self->order,
        .max_iterations = settings->max_iterations ? settings->max_iterations : MAX_ITERATIONS,
        .n_threads = settings->n_threads,
    };

    for (gsize i = 0; i < code->info.n; i++) {
        float factor = settings->noise_factors ? settings->noise_factors[i] : 1;
        chances[i] = chance_of_one (received[i], settings->noise_variance * factor);
    }
    for (guint side = 0; side < 2; side++)
        weigh_labels (&code->info, side, chances, likelihoods + 4 * k * side);

    gboolean settled = dp_turbo_decode (&turbo, sides, iterations);
    for (gsize i = 0; i < k; i++)
        bits[i] /= 2;
    return settled;
}

static void
clear (DpCode *code)
{
    dp_trellis_free (((ScalarTurbo *) code)->trellis);
    g_free (((ScalarTurbo *) code)->order);
}

static DpTrellis *
recursive_trellis_new (const Design *design)
{
    guint16 next[2 * N_STATES], labels[2 * N_STATES];

    for (guint i = 0; i < 2 * N_STATES; i++) {
        guint reg = (i & ~1U) | __builtin_parity (i & design->feedback);

        next[i] = reg % N_STATES;
        labels[i] = 2 * (i % 2) + __builtin_parity (reg & design->feedforward);
    }
    return dp_trellis_new (N_STATES, 2, 4, next, labels);
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    static const DpCodeClass class = {quantize, infer, clear};
    DpCodeInfo info = {
        .k = k,
        .n = n,
        .period = PERIOD,
        .mse = MSE,
        .threshold_snr_db = entry->snr_db,
        .cell_side = PERIOD,
    };
    ScalarTurbo *self = g_new (ScalarTurbo, 1);
    DpStream stream;

    *self = (ScalarTurbo){
        .parent = {&class, info},
        .trellis = recursive_trellis_new (entry->design),
        .order = g_new (guint32, k),
    };
    dp_stream_init_public (&stream, 0, "scalar turbo", k);
    dp_interleaver_fill (&stream, NULL, self->order, k);
    return &self->parent;
}

const DpCatalogueEntry dp_scalar_turbo_entries[] = {
    {"scalar-turbo-half", "scalar quantizer, 16-state turbo code (Erez and ten Brink 2005)", 100000,
     200000, 3.0, build, &(const Design){037, 021}},
    {"scalar-turbo-third", "scalar quantizer, 16-state turbo code (Erez and ten Brink 2005)",
     100000, 300000, 1.04, build, &(const Design){025, 037}},
    {0},
};
