/* The quantizer's granular gains, against the papers'. */
#include "code/tcq/tcq.h"

#include "base/stream.h"

#include <math.h>

/* The mean squared error over @n_blocks of uniform targets, in a codebook shifted at random. */
static double
measure_mse (guint memory, gsize n, guint n_blocks)
{
    g_autoptr (DpTcq) tcq = dp_tcq_new (dp_tcq_shape (memory));
    g_autofree float *target = g_new (float, n), *point = g_new (float, n);
    g_autofree guint8 *bits = g_malloc (n);
    double error = 0;
    DpStream stream;

    dp_stream_init_public (&stream, memory, "test", n);
    for (guint block = 0; block < n_blocks; block++) {
        for (gsize i = 0; i < n; i++) {
            target[i] = DP_TCQ_PERIOD * dp_stream_uniform (&stream);
            bits[i] = dp_stream_word (&stream) & 1;
        }
        dp_tcq_quantize (tcq, n, bits, 0.75F, target, NULL, point);
        for (gsize i = 0; i < n; i++)
            error += (point[i] - target[i]) * (point[i] - target[i]);
    }
    return error / (double) n / n_blocks;
}

static void
test_granular_gains (void)
{
    /* Ungerboeck's codes, then from 64 states on table I of Sun 2009. */
    static const double published_db[] = {[2] = 0.99, 1.08,   1.15,   1.21,   1.2698,
                                          1.3083,     1.3428, 1.3662, 1.3863, 1.4032};

    for (guint memory = 2; memory < G_N_ELEMENTS (published_db); memory++) {
        double gain_db = -10 * log10 (3 * measure_mse (memory, 500000, memory < 8 ? 4 : 1));
        g_test_message ("%u states: %.4f dB", 1U << memory, gain_db);
        g_assert_cmpfloat_with_epsilon (gain_db, published_db[memory], 0.01);
    }
}

/* A mark's power is planned from this figure. */
static void
test_short_blocks (void)
{
    for (guint memory = 3; memory <= 5; memory++) {
        for (gsize n = 86; n < 3000; n *= 3) {
            double ratio =
                measure_mse (memory, n, 200000 / n) / dp_tcq_mse (dp_tcq_shape (memory), n);
            g_test_message ("%u states, %zu samples: %.4f", 1U << memory, n, ratio);
            g_assert_cmpfloat_with_epsilon (ratio, 1, 0.01);
        }
    }
}

static void
test_weights (void)
{
    enum {
        N = 20000
    };
    g_autoptr (DpTcq) tcq = dp_tcq_new (dp_tcq_shape (5));
    g_autofree float *target = g_new (float, N), *weights = g_new (float, N);
    g_autofree float *plain = g_new (float, N), *weighted = g_new (float, N);
    double plain_cost = 0, weighted_cost = 0;
    DpStream stream;

    dp_stream_init_public (&stream, 0, "test", 0);
    for (gsize i = 0; i < N; i++) {
        target[i] = 1000 * (dp_stream_uniform (&stream) - 0.5F);
        weights[i] = i % 2 ? 10 : 1;
    }
    dp_tcq_quantize (tcq, N, NULL, 0, target, NULL, plain);
    dp_tcq_quantize (tcq, N, NULL, 0, target, weights, weighted);
    for (gsize i = 0; i < N; i++) {
        plain_cost += weights[i] * pow (plain[i] - target[i], 2);
        weighted_cost += weights[i] * pow (weighted[i] - target[i], 2);
    }
    /* No quantizer does better than the weights' geometric over their arithmetic mean, 0.575. */
    g_assert_cmpfloat (weighted_cost / plain_cost, >, 0.55);
    g_assert_cmpfloat (weighted_cost / plain_cost, <, 0.7);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/tcq/granular-gains", test_granular_gains);
    g_test_add_func ("/tcq/short-blocks", test_short_blocks);
    g_test_add_func ("/tcq/weights", test_weights);
    return g_test_run ();
}
