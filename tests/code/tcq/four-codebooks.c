/* The detector for four codebooks against textbook BCJR, which takes every way through a step. */
#include "code/tcq/detector.h"

#include "base/stream.h"

#include <math.h>

#define VARIANCE 0.08F
/* The history of alpha has 8 bits of precision. */
#define ROUNDING 0.005

static const float shifts[4] = {0, 0.5F, 1.3F, 0.8F};

typedef struct {
    const DpTrellis *trellis;
    const float *received, *factors, *prior;
} Block;

/* Fills in the later of @alphas, or else the earlier of @betas and the @posteriors, as
 * [check][sum]. Both hold two steps of [state][bit]. */
static void
textbook_step (const Block *block, gsize i, double *alphas, double *betas, double posteriors[2][2])
{
    guint size = 2 * block->trellis->n_states;
    double likelihoods[16], best = 0, total = 0, *news = betas ? betas : alphas + size;

    for (guint j = 0; j < 16; j++) {
        guint subset = j / 4;
        double error = remainder (block->received[i] - (subset + shifts[j % 4]), 4);

        likelihoods[j] = exp (-error * error / 2 / VARIANCE / block->factors[i]);
        best = MAX (best, likelihoods[j]);
    }
    for (guint way = 0; way < 8 * size; way++) {
        guint from = way / 8, first = way & 1, second = way >> 1 & 1;
        DpBranch branch = block->trellis->leaving[from / 2 * 2 + (way >> 2 & 1)];
        guint middle = from % 2 ^ first, after = middle ^ second, to = 2 * branch.to + after;
        double chances[2] = {1 + (first ? -1 : 1) * block->prior[2 * i],
                             1 + (second ? -1 : 1) * block->prior[2 * i + 1]};
        double weight = MAX (likelihoods[4 * branch.label + middle + 2 * after], best * exp (-12));

        weight *= betas ? betas[size + to] : alphas[from];
        news[betas ? from : to] += weight * chances[0] * chances[1];
        total += weight * chances[0] * chances[1];
        if (betas) {
            posteriors[0][first] += alphas[from] * weight * chances[1];
            posteriors[1][second] += alphas[from] * weight * chances[0];
        }
    }
    for (guint j = 0; j < size; j++)
        news[j] /= total;
}

static void
compare (const Block *block, gsize n, const float *extrinsic)
{
    gsize size = (gsize) 2 * block->trellis->n_states;
    g_autofree double *alphas = g_new0 (double, (n + 1) * size);
    g_autofree double *betas = g_new0 (double, (n + 1) * size);

    alphas[0] = 1;
    for (gsize j = 0; j < size; j++)
        betas[n * size + j] = 1;
    for (gsize i = 0; i < n; i++)
        textbook_step (block, i, alphas + i * size, NULL, NULL);
    for (gsize i = n; i-- > 0;) {
        double p[2][2] = {0};

        textbook_step (block, i, alphas + i * size, betas + i * size, p);
        for (gsize j = 0; j < 2; j++)
            g_assert_cmpfloat_with_epsilon (extrinsic[2 * i + j],
                                            (p[j][0] - p[j][1]) / (p[j][0] + p[j][1]), ROUNDING);
    }
}

/* The trellis forgets everything in a gap that fills the register, and a warm-up always holds one.
 * So windows lose nothing. */
static void
check_block (guint memory, gsize n)
{
    g_autoptr (DpTcq) tcq = dp_tcq_new (dp_tcq_shape (memory));
    g_autofree float *received = g_new (float, n), *factors = g_new (float, n);
    g_autofree float *prior = g_new (float, 2 * n), *extrinsic = g_new (float, 2 * n);
    DpDecodeSettings settings = {.noise_variance = VARIANCE, .noise_factors = factors};
    DpStream stream;

    dp_stream_init_public (&stream, memory, "test", n);
    for (gsize i = 0; i < n; i++) {
        gboolean is_gap = i / memory % 11 == 10;

        received[i] = 16 * dp_stream_uniform (&stream) - 8;
        factors[i] = is_gap ? INFINITY : 0.5F + dp_stream_uniform (&stream);
        for (gsize j = 2 * i; j < 2 * i + 2; j++)
            prior[j] = is_gap ? 0 : tanhf (6 * dp_stream_uniform (&stream) - 3);
    }
    DpDetector *detector = dp_tcq_detector_new (tcq, shifts, n, received, &settings);
    detector->detect (detector, 0, 2 * n, prior, extrinsic);
    dp_tcq_detector_free (detector);
    compare (&(Block){tcq->trellis, received, factors, prior}, n, extrinsic);
}

static void
test_textbook (void)
{
    static const gsize cases[][2] = {{2, 5001}, {3, 1},    {3, 86},   {4, 2500},
                                     {5, 7003}, {6, 1500}, {9, 2100}, {13, 60}};

    for (gsize c = 0; c < G_N_ELEMENTS (cases); c++)
        check_block (cases[c][0], cases[c][1]);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/tcq-four/textbook", test_textbook);
    return g_test_run ();
}
