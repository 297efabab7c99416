/* The scalar Costa scheme with a binary turbo code: section III of Erez and ten Brink, "A
 * close-to-capacity dirty paper coding scheme", 2005.
 *
 * Each coded bit picks 4Z or 2 + 4Z for one sample. The k message bits come first, then the two
 * encoders' parity bits, step by step; at rate 1/2 they take turns. */
#include "code/catalogue.h"
#include "code/implement.h"
#include "code/nested/interleaver.h"
#include "code/nested/turbo.h"

#include <math.h>

#define PERIOD 4.0F
#define MSE (PERIOD * PERIOD / 12)
#define MAX_ITERATIONS 40
/* This floor keeps an outlier from ruling a bit out. */
#define LEAST_DENSITY 1e-6F

typedef struct {
    DpCode parent;
    const DpCheck *check; /* feedback, then feedforward */
    DpTurbo *turbo;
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
        guint8 state = 0;

        for (gsize step = 0, sample; step < code->info.k; step++) {
            guint8 bit = bits[side ? self->order[step] : step];
            guint label = dp_check_solve (self->check, &state, 2 * bit, 0);

            if (place_parity (&code->info, side, step, &sample))
                point[sample] = nearest_point (label % 2, target[sample]);
        }
    }
}

/* Returns the LLR of a sample's bit, by equations 24 and 25. The noise is the share 1 - alpha
 * of the quantizer's error, which is uniform, plus the channel's, which is Gaussian. The best alpha
 * leaves a @variance of (1 - alpha) MSE, which tells the two apart. */
static float
llr_of (float received, float variance)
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
    return logf (densities[0] / densities[1]);
}

/* Writes [step][label] for one encoder. The message's own samples go to the first. */
static void
score_labels (const DpCodeInfo *info, guint side, const float *llrs, guint8 *scores)
{
    for (gsize step = 0, sample; step < info->k; step++) {
        float input = side == 0 ? llrs[step] : 0;
        float parity = place_parity (info, side, step, &sample) ? llrs[sample] : 0;

        for (guint label = 0; label < 4; label++)
            *scores++ = dp_turbo_score (MAX (label / 2 ? input : -input, 0) +
                                        MAX (label % 2 ? parity : -parity, 0));
    }
}

static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    const ScalarTurbo *self = (const ScalarTurbo *) code;
    gsize k = code->info.k;
    guint limit = settings->max_iterations ? settings->max_iterations : MAX_ITERATIONS;
    g_autofree float *llrs = g_new0 (float, code->info.n);
    g_autofree guint8 *scores = g_malloc (8 * k), *second_labels = g_malloc (k);
    const DpTurboSide sides[2] = {{scores, bits}, {scores + 4 * k, second_labels}};

    for (gsize i = 0; i < code->info.n; i++) {
        float factor = settings->noise_factors ? settings->noise_factors[i] : 1;
        llrs[i] = llr_of (received[i], settings->noise_variance * factor);
    }
    for (guint side = 0; side < 2; side++)
        score_labels (&code->info, side, llrs, scores + 4 * k * side);

    gboolean settled = dp_turbo_decode (self->turbo, sides, limit, iterations);
    for (gsize i = 0; i < k; i++)
        bits[i] /= 2;
    return settled;
}

static void
clear (DpCode *code)
{
    dp_turbo_free (((ScalarTurbo *) code)->turbo);
    g_free (((ScalarTurbo *) code)->order);
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    static const DpCodeClass class = {quantize, decode, clear};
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
        .check = entry->design,
        .order = g_new (guint32, k),
    };
    dp_stream_init_public (&stream, 0, "scalar turbo", k);
    dp_interleaver_fill (&stream, NULL, self->order, k);
    self->turbo = dp_turbo_new (self->check, self->order, k);
    return &self->parent;
}

const DpCatalogueEntry dp_scalar_turbo_entries[] = {
    {"scalar-turbo-half", "scalar quantizer, 16-state turbo code (Erez and ten Brink 2005)", 100000,
     200000, 3.0, build, &(const DpCheck){{037, 021}, 0}},
    {"scalar-turbo-third", "scalar quantizer, 16-state turbo code (Erez and ten Brink 2005)",
     100000, 300000, 1.04, build, &(const DpCheck){{025, 037}, 0}},
    {0},
};
