/* The turbo decoder's BCJR against a sum over all paths, on every level of kernels, and the
 * interleaver's properties. */
#include "code/nested/turbo.h"

#include "code/nested/interleaver.h"
#include "dsp/kernels.h"

#include <math.h>
#include <stdlib.h>

#define MAX_STEPS 10
#define MAX_LABELS (2 * DP_CONSTITUENT_MAX_INPUTS)

/* With 1, 2 and 3 bits of input. */
static const DpCheck checks[] = {{{037, 021}, 0}, {{013, 06, 02}, 0}, {{023, 04, 016, 02}, 0}};

typedef struct {
    const DpCheck *check;
    guint n_steps, n_inputs;
    guint8 likelihoods[MAX_STEPS][MAX_LABELS], priors[MAX_STEPS][DP_CONSTITUENT_MAX_INPUTS];
    double extrinsic[MAX_STEPS][DP_CONSTITUENT_MAX_INPUTS], posteriors[MAX_STEPS][MAX_LABELS];
} Lane;

/* Within an octave, a score is linear. */
static double
value_of_score (guint score)
{
    return ldexp (8 + score % 8, (int) score / 8 - 32);
}

static void
sum_paths (Lane *lane)
{
    guint n_bits = g_bit_storage (lane->n_inputs - 1);

    for (guint word = 0; word < 1U << n_bits * lane->n_steps; word++) {
        guint8 state = 0, labels[MAX_STEPS];
        double weight = 1;

        for (guint t = 0; t < lane->n_steps; t++) {
            guint input = (word >> n_bits * t) % lane->n_inputs;

            labels[t] = dp_check_solve (lane->check, &state, 2 * input, 0);
            weight *= value_of_score (lane->likelihoods[t][labels[t]]) *
                      value_of_score (lane->priors[t][input]);
        }
        for (guint t = 0; t < lane->n_steps; t++) {
            guint input = labels[t] / 2;

            lane->posteriors[t][labels[t]] += weight;
            lane->extrinsic[t][input] += weight / value_of_score (lane->priors[t][input]);
        }
    }
}

static void
draw_scores (DpStream *stream, guint8 *scores, guint n, guint32 *words)
{
    for (guint i = 0; i < n; i++) {
        scores[i] = DP_SCORE_BEST - dp_stream_below (stream, 48);
        words[(gsize) i / 4 * DP_LANES] |= (guint32) scores[i] << i % 4 * 8;
    }
}

static guint
likeliest (const double *values, guint n)
{
    guint best = 0;

    for (guint i = 1; i < n; i++)
        best = values[i] > values[best] ? i : best;
    return best;
}

static void
assert_lane (const DpConstituentBatch *batch, const Lane *lane, gsize index)
{
    guint n_inputs = lane->n_inputs;
    double doubt = 0;

    for (gsize t = 0; t < lane->n_steps; t++) {
        const guint32 *words = batch->extrinsic + t * DP_SCORE_WORDS (n_inputs) * DP_LANES + index;
        double most = lane->extrinsic[t][likeliest (lane->extrinsic[t], n_inputs)], total = 0;
        guint decision = likeliest (lane->posteriors[t], 2 * n_inputs);

        for (gsize i = 0; i < n_inputs; i++)
            g_assert_cmpfloat_with_epsilon (words[i / 4 * DP_LANES] >> i % 4 * 8 & 0xFF,
                                            DP_SCORE_BEST + 8 * log2 (lane->extrinsic[t][i] / most),
                                            1.2);
        g_assert_cmpuint (batch->decisions[t * DP_LANES + index], ==, decision);
        for (guint label = 0; label < 2 * n_inputs; label++)
            total += lane->posteriors[t][label];
        doubt += 1 - lane->posteriors[t][decision] / total;
    }
    g_assert_cmpfloat_with_epsilon (batch->doubt[index], doubt, 1e-4);
}

static void
test_constituent (gconstpointer check)
{
    static struct {
        _Alignas(64) guint32 likelihoods[MAX_STEPS * 4 * DP_LANES];
        guint32 priors[MAX_STEPS * 2 * DP_LANES], extrinsic[MAX_STEPS * 2 * DP_LANES];
        float alpha[DP_CONSTITUENT_MAX_STATES * DP_LANES];
        float beta[DP_CONSTITUENT_MAX_STATES * DP_LANES], doubt[DP_LANES];
        float scratch[(DP_CONSTITUENT_MAX_STATES + MAX_LABELS) * (MAX_STEPS + 1) * DP_LANES];
        guint8 decisions[MAX_STEPS * DP_LANES];
    } arrays;
    g_autofree Lane *lanes = g_new0 (Lane, DP_LANES);
    guint n_steps = dp_check_count_bits (check) == 2 ? MAX_STEPS : 5;
    const DpKernels *level;
    DpConstituent trellis;
    DpStream stream;

    dp_turbo_constituent (&trellis, check);
    memset (&arrays, 0, sizeof arrays);
    dp_stream_init_public (&stream, 1, "test", 0);
    for (gsize i = 0, n = trellis.n_inputs; i < DP_LANES; i++) {
        lanes[i] = (Lane){.check = check, .n_steps = n_steps, .n_inputs = n};
        for (gsize t = 0; t < n_steps; t++) {
            draw_scores (&stream, lanes[i].likelihoods[t], 2 * n,
                         arrays.likelihoods + t * DP_SCORE_WORDS (2 * n) * DP_LANES + i);
            draw_scores (&stream, lanes[i].priors[t], n,
                         arrays.priors + t * DP_SCORE_WORDS (n) * DP_LANES + i);
        }
        sum_paths (&lanes[i]);
    }
    const DpConstituentBatch batch = {
        &trellis,         n_steps,      arrays.likelihoods, arrays.priors, arrays.extrinsic,
        arrays.decisions, arrays.alpha, arrays.beta,        arrays.doubt,  arrays.scratch,
    };
    for (guint i = 0; (level = dp_kernels_level (i)); i++) {
        for (gsize j = 0; j < G_N_ELEMENTS (arrays.alpha); j++) {
            arrays.alpha[j] = j < DP_LANES;
            arrays.beta[j] = 1;
        }
        memset (arrays.doubt, 0, sizeof arrays.doubt);
        memset (arrays.extrinsic, 0, sizeof arrays.extrinsic);
        level->constituent (&batch);
        for (gsize lane = 0; lane < DP_LANES; lane++)
            assert_lane (&batch, &lanes[lane], lane);
    }
}

static void
test_scores (void)
{
    g_assert_cmpuint (dp_turbo_score (0), ==, DP_SCORE_BEST);
    g_assert_cmpuint (dp_turbo_score (-1), ==, DP_SCORE_BEST);
    g_assert_cmpuint (dp_turbo_score ((float) G_LN2), ==, DP_SCORE_BEST - 8);
    g_assert_cmpuint (dp_turbo_score (1e30F), ==, 0);
    g_assert_cmpuint (dp_turbo_score (NAN), ==, 0);
}

static void
test_permutations (void)
{
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    for (gsize n = 1; n < 300; n++) {
        g_autofree guint8 *classes = g_malloc (n), *seen = g_malloc0 (n);
        g_autofree guint32 *order = g_new (guint32, n);

        for (gsize i = 0; i < n; i++)
            classes[i] = dp_stream_below (&stream, 4) < n % 5;
        dp_interleaver_fill (&stream, classes, order, n);
        for (gsize i = 0; i < n; i++) {
            g_assert_cmpuint (order[i], <, n);
            g_assert_cmpuint (seen[order[i]]++, ==, 0);
            g_assert_cmpuint (classes[order[i]], ==, classes[i]);
        }
    }
}

/* A random permutation has about 2 s^2 pairs within s of each other on both sides: here 3,200. */
static void
test_spread (void)
{
    const gsize n = 20000, near = 40;
    g_autofree guint32 *order = g_new (guint32, n);
    guint n_pairs = 0;
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    dp_interleaver_fill (&stream, NULL, order, n);
    for (gsize i = 0; i + near < n; i++)
        for (gsize j = i + 1; j <= i + near; j++)
            n_pairs += labs ((long) order[i] - (long) order[j]) <= (long) near;
    g_assert_cmpuint (n_pairs, <, 32);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/turbo/constituent/1-bit", &checks[0], test_constituent);
    g_test_add_data_func ("/turbo/constituent/2-bits", &checks[1], test_constituent);
    g_test_add_data_func ("/turbo/constituent/3-bits", &checks[2], test_constituent);
    g_test_add_func ("/turbo/scores", test_scores);
    g_test_add_func ("/turbo/permutations", test_permutations);
    g_test_add_func ("/turbo/spread", test_spread);
    return g_test_run ();
}
