/* The TCQ detector against a list of all paths, and against textbook BCJR on long blocks. */
#include "code/tcq/detector.h"

#include "base/stream.h"

#include <math.h>

#define SHIFT 0.75F
#define SHORT_STEPS 9
/* The history of alpha has 8 bits of precision. */
#define ROUNDING 0.005

typedef struct {
    DpTcq *tcq;
    gsize n;
    float variance;
    float *received, *factors, *prior, *extrinsic;
    guint8 *sums; /* what was sent into the accumulator */
} Block;

/* A path of the trellis in noise, with priors that are right as often as they claim. */
static Block *
block_new (guint memory, gsize n, float variance)
{
    Block *block = g_new (Block, 1);
    float *floats = g_new (float, 4 * n);
    guint state = 0, bit = 0;
    DpStream stream;

    *block = (Block){.tcq = dp_tcq_new (dp_tcq_shape (memory)),
                     .n = n,
                     .variance = variance,
                     .received = floats,
                     .factors = floats + n,
                     .prior = floats + 2 * n,
                     .extrinsic = floats + 3 * n,
                     .sums = g_malloc (n)};
    dp_stream_init_public (&stream, memory, "test", n);
    dp_stream_gaussian (&stream, floats, 3 * n);
    for (gsize i = 0; i < n; i++) {
        DpBranch branch = block->tcq->trellis->leaving[2 * state + dp_stream_below (&stream, 2)];

        bit ^= block->sums[i] = dp_stream_below (&stream, 2);
        state = branch.to;
        block->factors[i] = 0.75F + dp_stream_uniform (&stream) / 2;
        block->received[i] *= sqrtf (variance * block->factors[i]);
        block->received[i] += branch.label + SHIFT * bit + 4.0F * dp_stream_below (&stream, 3);
        block->prior[i] = tanhf (block->prior[i] + (block->sums[i] ? -1.0F : 1.0F));
    }
    return block;
}

static void
block_free (Block *block)
{
    dp_tcq_free (block->tcq);
    g_free (block->received);
    g_free (block->sums);
    g_free (block);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Block, block_free)

static void
detect (const Block *block)
{
    DpDecodeSettings settings = {.noise_variance = block->variance,
                                 .noise_factors = block->factors};
    DpDetector *detector = dp_tcq_detector_new (block->tcq, (const float[4]){0, SHIFT}, block->n,
                                                block->received, &settings);

    detector->detect (detector, 0, block->n, block->prior, block->extrinsic);
    dp_tcq_detector_free (detector);
}

/* As [bit][subset], with the prior of the accumulator's input left out. */
static void
measure (const Block *block, gsize i, double likelihoods[2][4])
{
    double best = 0;

    for (guint j = 0; j < 8; j++) {
        guint bit = j / 4, subset = j % 4;
        double error = remainder (block->received[i] - (subset + SHIFT * bit), 4);

        likelihoods[bit][subset] = exp (-error * error / 2 / block->variance / block->factors[i]);
        best = MAX (best, likelihoods[bit][subset]);
    }
    for (guint j = 0; j < 8; j++)
        likelihoods[j / 4][j % 4] = MAX (likelihoods[j / 4][j % 4], best * exp (-12));
}

static double
chance (const Block *block, gsize i, guint sum)
{
    return sum ? 1 - block->prior[i] : 1 + block->prior[i];
}

static double
extrinsic_of (const Block *block, gsize i, const double posteriors[2])
{
    double zero = posteriors[0] / chance (block, i, 0), one = posteriors[1] / chance (block, i, 1);

    return (zero - one) / (zero + one);
}

/* Returns the weight of all ways on from here, and adds to the @posteriors of their sums. */
static double
visit (const Block *block, gsize i, guint state, guint bit, double before, double posteriors[][2])
{
    double likelihoods[2][4], total = 0;

    if (i == block->n)
        return 1;
    measure (block, i, likelihoods);
    for (guint way = 0; way < 4; way++) {
        DpBranch branch = block->tcq->trellis->leaving[2 * state + way / 2];
        guint sum = way % 2;
        double weight = chance (block, i, sum) * likelihoods[bit ^ sum][branch.label];

        weight *= visit (block, i + 1, branch.to, bit ^ sum, before * weight, posteriors);
        posteriors[i][sum] += before * weight;
        total += weight;
    }
    return total;
}

static void
test_brute_force (void)
{
    for (guint memory = DP_TCQ_MIN_MEMORY; memory <= DP_TCQ_MAX_MEMORY; memory++) {
        for (gsize n = 1; n <= SHORT_STEPS; n += 4) {
            g_autoptr (Block) block = block_new (memory, n, 0.15F);
            double posteriors[SHORT_STEPS][2] = {0};

            detect (block);
            visit (block, 0, 0, 0, 1, posteriors);
            for (gsize i = 0; i < n; i++)
                g_assert_cmpfloat_with_epsilon (block->extrinsic[i],
                                                extrinsic_of (block, i, posteriors[i]), ROUNDING);
        }
    }
}

/* Fills in the later of @alphas, or else the earlier of @betas and the @posteriors. Both hold two
 * steps of [state][bit]. */
static void
textbook_step (const Block *block, gsize i, double *alphas, double *betas, double posteriors[2])
{
    const DpTrellis *trellis = block->tcq->trellis;
    guint size = 2 * trellis->n_states;
    double likelihoods[2][4], total = 0, *news = betas ? betas : alphas + size;

    measure (block, i, likelihoods);
    for (guint from = 0; from < size; from++) {
        for (guint way = 0; way < 4; way++) {
            DpBranch branch = trellis->leaving[from / 2 * 2 + way / 2];
            guint sum = way % 2, bit = from % 2 ^ sum, to = 2 * branch.to + bit;
            double weight = chance (block, i, sum) * likelihoods[bit][branch.label];

            weight *= betas ? betas[size + to] : alphas[from];
            news[betas ? from : to] += weight;
            total += weight;
            if (betas)
                posteriors[sum] += alphas[from] * weight;
        }
    }
    for (guint j = 0; j < size; j++)
        news[j] /= total;
}

/* The trellis forgets everything in a gap that fills the register, and a warm-up always holds one.
 * So windows lose nothing. */
static void
cut_gaps (Block *block)
{
    gsize memory = block->tcq->shape.memory;

    for (gsize i = 0; i < block->n; i++) {
        if (i / memory % 11 == 10) {
            block->factors[i] = INFINITY;
            block->prior[i] = 0;
        }
    }
}

/* The lengths take each memory through both kernels, and through several windows. */
static void
test_textbook (void)
{
    static const gsize cases[][2] = {{2, 5001}, {3, 700},  {4, 2500}, {5, 2049}, {5, 7003},
                                     {6, 1500}, {6, 8000}, {7, 2100}, {8, 1100}, {11, 1030}};

    for (gsize c = 0; c < G_N_ELEMENTS (cases); c++) {
        gsize n = cases[c][1], size = (gsize) 2 << cases[c][0];
        g_autoptr (Block) block = block_new (cases[c][0], n, 0.15F);
        g_autofree double *alphas = g_new0 (double, (n + 1) * size);
        g_autofree double *betas = g_new0 (double, (n + 1) * size);

        cut_gaps (block);
        detect (block);
        alphas[0] = 1;
        for (gsize j = 0; j < size; j++)
            betas[n * size + j] = 1;
        for (gsize i = 0; i < n; i++)
            textbook_step (block, i, alphas + i * size, NULL, NULL);
        for (gsize i = n; i-- > 0;) {
            double posteriors[2] = {0};

            textbook_step (block, i, alphas + i * size, betas + i * size, posteriors);
            g_assert_cmpfloat_with_epsilon (block->extrinsic[i],
                                            extrinsic_of (block, i, posteriors), ROUNDING);
        }
    }
}

/* A stretch that fits no path, under sure priors and hardly any noise, harms only itself. */
static void
test_burst (void)
{
    static const gsize cases[][2] = {{2, 900}, {5, 900}, {5, 7000}, {7, 900}, {13, 600}};
    const gsize first = 200, end = 400, margin = 100;

    for (gsize c = 0; c < G_N_ELEMENTS (cases); c++) {
        g_autoptr (Block) block = block_new (cases[c][0], cases[c][1], 1e-6F);

        for (gsize i = first; i < end; i++) {
            block->prior[i] = block->sums[i] ? 1 : -1;
            block->received[i] = block->received[i + 1];
        }
        detect (block);
        for (gsize i = 0; i < block->n; i++) {
            g_assert_cmpfloat (fabsf (block->extrinsic[i]), <=, 1);
            if (i + margin < first || i > end + margin)
                g_assert_cmpfloat_with_epsilon (block->extrinsic[i], block->sums[i] ? -1 : 1, 0.01);
        }
    }
}

/* With no knowledge at all, values grow as fast as they can. */
static void
test_no_knowledge (void)
{
    for (guint memory = DP_TCQ_MIN_MEMORY; memory <= DP_TCQ_MAX_MEMORY; memory++) {
        g_autoptr (Block) block = block_new (memory, 200, 1e9F);

        detect (block);
        for (gsize i = 0; i < block->n; i++)
            g_assert_cmpfloat_with_epsilon (block->extrinsic[i], 0, ROUNDING);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/tcq-detector/brute-force", test_brute_force);
    g_test_add_func ("/tcq-detector/textbook", test_textbook);
    g_test_add_func ("/tcq-detector/burst", test_burst);
    g_test_add_func ("/tcq-detector/no-knowledge", test_no_knowledge);
    return g_test_run ();
}
