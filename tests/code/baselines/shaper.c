/* Sign-bit shaping against the paper's gains, and its quantizer and detector against a list of all
 * that figure 10 of the paper can send. */
#include "code/baselines/shaper.h"

#include "base/stream.h"

#include <math.h>

#define N_STEPS 4
#define N_SAMPLES (2 * N_STEPS)
#define N_CHECKS (3 * N_STEPS)

/* The encoder, from a bit for each check and a free bit for each step. */
static void
send (const DpShapingCode *code, gboolean doped, guint sums, guint free_bits, guint *letters)
{
    guint accumulator = 0, reg = 0;

    for (guint step = 0; step < N_STEPS; step++) {
        guint coded[3];

        for (guint i = 0; i < 3; i++)
            coded[i] = accumulator ^= sums >> (3 * step + i) & 1;
        if (doped)
            coded[2] = sums >> (3 * step + 2) & 1;
        reg = 2 * reg + (free_bits >> step & 1);
        *letters++ = 2 * (coded[0] ^ __builtin_parity (reg & code->g1)) + coded[1];
        *letters++ = 2 * (coded[0] ^ __builtin_parity (reg & code->g2)) + coded[2];
    }
}

static void
draw (DpStream *stream, float *values, gsize n, float least, float most)
{
    for (gsize i = 0; i < n; i++)
        values[i] = least + (most - least) * dp_stream_uniform (stream);
}

static void
test_nearest_point (void)
{
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    for (guint trial = 0; trial < 64; trial++) {
        const DpShapingCode *code = dp_shaping_code (2 + 2 * (trial % 4));
        g_autoptr (DpShaper) shaper = dp_shaper_new (code, trial >= 32);
        float target[N_SAMPLES], weights[N_SAMPLES], point[N_SAMPLES];
        guint sums = dp_stream_word (&stream), letters[N_SAMPLES];
        double least = INFINITY, best[N_SAMPLES] = {0};
        guint8 bits[N_CHECKS];

        draw (&stream, target, N_SAMPLES, -20, 20);
        draw (&stream, weights, N_SAMPLES, 0.5F, 2);
        for (guint free_bits = 0; free_bits < 1 << N_STEPS; free_bits++) {
            double cost = 0, candidate[N_SAMPLES];

            send (code, shaper->doped, sums, free_bits, letters);
            for (guint i = 0; i < N_SAMPLES; i++) {
                double error = remainder ((double) letters[i] - target[i], 4);
                candidate[i] = target[i] + error;
                cost += weights[i] * error * error;
            }
            if (cost < least)
                memcpy (best, candidate, sizeof best);
            least = MIN (least, cost);
        }
        for (guint i = 0; i < N_CHECKS; i++)
            bits[i] = sums >> i & 1;
        dp_shaper_quantize (shaper, N_STEPS, bits, target, weights, point);
        for (guint i = 0; i < N_SAMPLES; i++)
            g_assert_cmpfloat_with_epsilon (point[i], best[i], 1e-5);
    }
}

static void
check_detector (const DpShapingCode *code, gboolean doped)
{
    g_autoptr (DpShaper) shaper = dp_shaper_new (code, doped);
    float received[N_SAMPLES], factors[N_SAMPLES], prior[N_CHECKS], extrinsic[N_CHECKS];
    DpDecodeSettings settings = {.noise_variance = 0.35F, .noise_factors = factors};
    double densities[N_SAMPLES][4] = {0}, evidence[N_CHECKS][2] = {0};
    guint letters[N_SAMPLES];
    DpStream stream;

    dp_stream_init_public (&stream, code->memory, "test", doped);
    draw (&stream, received, N_SAMPLES, -20, 20);
    draw (&stream, factors, N_SAMPLES, 0.7F, 1.3F);
    draw (&stream, prior, N_CHECKS, -0.99F, 0.99F);
    for (guint i = 0; i < N_SAMPLES; i++)
        for (int point = -40; point < 40; point++)
            densities[i][point & 3] +=
                exp (-pow (received[i] - point, 2) / 2 / settings.noise_variance / factors[i]);

    for (guint word = 0; word < 1 << (N_CHECKS + N_STEPS); word++) {
        double weight = 1, chances[N_CHECKS];

        send (code, doped, word, word >> N_CHECKS, letters);
        for (guint i = 0; i < N_SAMPLES; i++)
            weight *= densities[i][letters[i]];
        for (guint i = 0; i < N_CHECKS; i++)
            weight *= chances[i] = word >> i & 1 ? 1 - prior[i] : 1 + prior[i];
        for (guint i = 0; i < N_CHECKS; i++)
            evidence[i][word >> i & 1] += weight / chances[i];
    }

    DpDetector *detector = dp_route_detector_new (&shaper->map, N_STEPS, received, &settings);
    detector->detect (detector, 0, N_CHECKS, prior, extrinsic);
    dp_route_detector_free (detector);
    for (guint i = 0; i < N_CHECKS; i++) {
        double zero = evidence[i][0], one = evidence[i][1];
        g_assert_cmpfloat_with_epsilon (extrinsic[i], (zero - one) / (zero + one), 1e-4);
    }
}

static void
test_detector (void)
{
    for (guint memory = 2; memory <= 6; memory += 4) {
        check_detector (dp_shaping_code (memory), FALSE);
        check_detector (dp_shaping_code (memory), TRUE);
    }
}

/* The paper gives two decimals, and its first two figures are nearly 0.01 dB above what an exact
 * search finds. */
static void
test_gains (void)
{
    static const double published_db[] = {0.98, 1.13, 1.215, 1.28};
    const gsize n_steps = 1000000;
    g_autofree float *target = g_new (float, 2 * n_steps), *point = g_new (float, 2 * n_steps);
    g_autofree guint8 *sums = g_malloc (3 * n_steps);
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    draw (&stream, target, 2 * n_steps, 0, DP_SHAPER_PERIOD);
    for (gsize i = 0; i < 3 * n_steps; i++)
        sums[i] = dp_stream_below (&stream, 2);
    for (guint i = 0; i < G_N_ELEMENTS (published_db); i++) {
        const DpShapingCode *code = dp_shaping_code (2 + 2 * i);
        g_autoptr (DpShaper) shaper = dp_shaper_new (code, FALSE);
        double mse = 0;

        dp_shaper_quantize (shaper, n_steps, sums, target, NULL, point);
        for (gsize j = 0; j < 2 * n_steps; j++)
            mse += pow (point[j] - target[j], 2) / (2.0 * n_steps);
        double gain_db = 10 * log10 (2.0 / 3 / mse);
        g_test_message ("memory %u: %.3f dB", code->memory, gain_db);
        g_assert_cmpfloat_with_epsilon (gain_db, published_db[i], 0.015);
        g_assert_cmpfloat_with_epsilon (dp_shaping_mse (code, 2 * n_steps) / mse, 1, 0.001);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/shaper/nearest-point", test_nearest_point);
    g_test_add_func ("/shaper/detector", test_detector);
    g_test_add_func ("/shaper/gains", test_gains);
    return g_test_run ();
}
