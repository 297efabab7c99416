/* The binary code: its quantizer against brute force, its graphs, and its public functions. */
#include "base/stream.h"
#include "code/binary/family.h"

#include <math.h>

#define N_STEPS 10
#define MOST_POSITIONS 120

/* Rates from above 1/2, where the code is punctured, to below 1/8, where it is repeated. */
static const gsize lengths[] = {14, 20, 37, 80, MOST_POSITIONS};

static void
encode_number (const DpBinaryQuantizer *quantizer, guint number, guint8 *codeword)
{
    guint8 inputs[N_STEPS];

    for (guint i = 0; i < N_STEPS; i++)
        inputs[i] = number >> i & 1;
    dp_binary_quantizer_encode (quantizer, inputs, codeword);
}

static double
cost_of (const guint8 *codeword, const float *costs, gsize n)
{
    double total = 0;

    for (gsize i = 0; i < n; i++)
        total += codeword[i] ? costs[i] : 0;
    return total;
}

/* The generators 133 and 171, from their lowest bits. */
static void
test_impulse_response (void)
{
    static const guint8 expected[] = {1, 1, 1, 0, 0, 0, 1, 1, 1, 1, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0};
    g_autoptr (DpBinaryQuantizer) quantizer =
        dp_binary_quantizer_new (dp_binary_shape (6), N_STEPS, sizeof expected);
    guint8 codeword[sizeof expected];

    encode_number (quantizer, 1, codeword);
    g_assert_cmpmem (codeword, sizeof codeword, expected, sizeof expected);
}

static void
check_search (const DpBinaryQuantizer *quantizer, const float *costs, gsize n)
{
    guint8 inputs[N_STEPS], codeword[MOST_POSITIONS];
    double least = INFINITY;

    for (guint number = 0; number < 1U << N_STEPS; number++) {
        encode_number (quantizer, number, codeword);
        least = MIN (least, cost_of (codeword, costs, n));
    }
    dp_binary_quantizer_search (quantizer, costs, inputs);
    dp_binary_quantizer_encode (quantizer, inputs, codeword);
    g_assert_cmpfloat_with_epsilon (cost_of (codeword, costs, n), least, 1e-4);
}

static void
check_detection (const DpBinaryQuantizer *quantizer, const float *prior, gsize n)
{
    double sums[MOST_POSITIONS][2] = {{0}};
    float extrinsic[MOST_POSITIONS];
    guint8 codeword[MOST_POSITIONS];

    for (guint number = 0; number < 1U << N_STEPS; number++) {
        double likelihood = 1;

        encode_number (quantizer, number, codeword);
        for (gsize i = 0; i < n; i++)
            likelihood *= codeword[i] ? 1 - prior[i] : 1 + prior[i];
        for (gsize i = 0; i < n; i++)
            sums[i][codeword[i]] += likelihood / (codeword[i] ? 1 - prior[i] : 1 + prior[i]);
    }
    dp_binary_quantizer_detect (quantizer, prior, extrinsic, 1);
    for (gsize i = 0; i < n; i++)
        g_assert_cmpfloat_with_epsilon (
            extrinsic[i], (sums[i][0] - sums[i][1]) / (sums[i][0] + sums[i][1]), 1e-3);
}

static void
test_brute_force (void)
{
    float values[MOST_POSITIONS];
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    for (guint memory = 6; memory <= 10; memory += 2) {
        for (gsize i = 0; i < G_N_ELEMENTS (lengths); i++) {
            g_autoptr (DpBinaryQuantizer) quantizer =
                dp_binary_quantizer_new (dp_binary_shape (memory), N_STEPS, lengths[i]);

            for (gsize j = 0; j < lengths[i]; j++)
                values[j] = 1.6F * dp_stream_uniform (&stream) - 0.8F;
            check_search (quantizer, values, lengths[i]);
            check_detection (quantizer, values, lengths[i]);
        }
    }
}

/* Turning every circulant of the message by one turns the checks by one copy of the base. */
static void
test_quasi_cyclic (void)
{
    enum {
        SIZE = 20,
        BASE_N = 200,
        K = 72 * SIZE,
        N = BASE_N * SIZE
    };
    const DpBinaryDesign *design = dp_catalogue_find ("binary-ldpc-qc")->design;
    g_autoptr (DpGraph) graph = dp_cyclic_graph_new (&design->graph, K, N, SIZE);
    guint8 bits[K], turned[K], checks[N], turned_checks[N];
    DpStream stream;

    dp_stream_init_public (&stream, 2, "test", 0);
    for (guint i = 0; i < K; i++)
        bits[i] = turned[i - i % SIZE + (i + 1) % SIZE] = dp_stream_word (&stream) & 1;
    dp_graph_encode (graph, bits, checks);
    dp_graph_encode (graph, turned, turned_checks);
    for (guint i = 0; i < N; i++)
        g_assert_cmpuint (turned_checks[(i + BASE_N) % N], ==, checks[i]);
}

static DpCodec *
open_codec (const char *name, gsize k)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new (name, NULL);

    g_assert_nonnull (spec);
    return dp_codec_new (spec, k, NULL);
}

/* The blocks lost, of @n_blocks. */
static guint
simulate (const DpCodec *codec, double flip_rate, guint n_blocks, double *weight)
{
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    guint n_lost = 0;

    dp_codec_options_set_flip_rate (options, flip_rate, NULL);
    dp_codec_options_set_threads (options, 1);
    *weight = 0;
    for (guint block = 0; block < n_blocks; block++) {
        g_autoptr (DpTrial) trial = dp_codec_simulate_binary (codec, block, options, NULL);
        n_lost += dp_trial_get_bit_errors (trial) > 0;
        *weight += dp_trial_get_weight (trial) / n_blocks;
    }
    return n_lost;
}

/* Kyung and Wang's figures, and a flip rate past capacity. */
static void
test_published (void)
{
    g_autoptr (DpCodec) codec = open_codec ("binary-ldpc", 0);
    double weight;

    g_assert_cmpuint (simulate (codec, 0.0965, 1, &weight), ==, 0);
    g_assert_cmpfloat (weight, <=, 0.308);
    g_assert_cmpuint (simulate (codec, 0.12, 1, &weight), ==, 1);
}

static void
test_family (void)
{
    for (guint code = 0; dp_binary_family_design (code); code++) {
        const DpBinaryDesign *design = dp_binary_family_design (code);
        g_autofree char *name = g_strdup_printf ("picture-binary-%u", code);
        g_autoptr (DpCodec) codec = open_codec (name, 1024);
        gsize k = dp_codec_get_k (codec), n = dp_codec_get_n (codec);
        double weight, room = dp_binary_entropy (design->weight) - (double) k / (double) n;

        g_assert_cmpuint (n, ==, dp_binary_family_length (code, k));
        g_assert_cmpuint (simulate (codec, dp_binary_family_threshold (code, k), 16, &weight), <=,
                          2);
        g_assert_cmpfloat_with_epsilon (weight, design->weight, 0.004);
        g_assert_cmpuint (simulate (codec, 1.4 * dp_binary_chance (room), 2, &weight), ==, 2);
    }
}

/* The block for the message of the format page's example, and the inputs 1, 0, 0, 1, 0, 0...
 * Erased positions carry the quantizer's bits alone, so the encoder can be steered by them. */
static void
hash_block (guint number, gsize k, GChecksum *checksum)
{
    const DpBinaryDesign *design = dp_binary_family_design (number);
    gsize n = dp_binary_family_length (number, k);
    g_autoptr (DpCode) code = dp_binary_code_new (design, k, n);
    g_autoptr (DpBinaryQuantizer) quantizer = dp_binary_quantizer_new (
        dp_binary_shape (design->memory), dp_binary_share (n, design->steps_ppm), n);
    g_autofree guint8 *message = g_malloc (n), *inputs = g_malloc (n), *block = g_malloc (n);
    g_autofree float *target = g_new (float, n), *weights = g_new (float, n);
    g_autofree float *point = g_new (float, n);

    for (gsize i = 0; i < n; i++) {
        message[i] = i * i / 7 % 2;
        inputs[i] = i % 3 == 0;
    }
    dp_binary_quantizer_encode (quantizer, inputs, block);
    for (gsize i = 0; i < n; i++) {
        target[i] = block[i];
        weights[i] = (float) dp_binary_is_erased (i, dp_binary_share (n, design->erased_ppm), n);
    }
    dp_code_quantize (code, message, target, weights, point);
    for (gsize i = 0; i < n; i++)
        block[i] = (guint8) point[i];
    g_checksum_update (checksum, block, (gssize) n);
}

/* The hashes come from a separate program that follows dirtypaper-format-bits(5). */
static void
test_format (void)
{
    static const char *const hashes[] = {"2a461034", "9edc6310", "4bed0f8f", "e92631c4",
                                         "1978767f", "0793477b", "d165f993", "a413af24",
                                         "88477abd", "824d53b2", "cd316202", "a8126027",
                                         "ca712f5e", "d5a871d3", "17ee36de"};

    g_assert_null (dp_binary_family_design (G_N_ELEMENTS (hashes)));
    for (guint code = 0; code < G_N_ELEMENTS (hashes); code++) {
        g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);

        hash_block (code, 128, checksum);
        hash_block (code, 1000, checksum);
        g_autofree char *start = g_strndup (g_checksum_get_string (checksum), 8);
        g_assert_cmpstr (start, ==, hashes[code]);
    }
}

/* With time sharing, over a host of zeros, which the dither must hide from the quantizer. */
static void
test_vectors (void)
{
    enum {
        K = 360,
        N = 4000
    };
    g_autoptr (DpCodec) codec = open_codec ("picture-binary-3", K);
    guint8 sent[K], got[K], host[N] = {0}, marked[N];
    gboolean settled = FALSE;
    guint n_changed = 0;

    for (guint i = 0; i < K; i++)
        sent[i] = i % 3 == 0;
    g_assert_true (dp_codec_set_host_length (codec, N, NULL));
    g_assert_true (dp_codec_encode_binary (codec, 7, sent, host, marked, NULL, NULL));
    for (guint i = 0; i < N; i++) {
        n_changed += marked[i];
        marked[i] ^= i % 23 == 0;
    }
    g_assert_cmpfloat_with_epsilon ((double) n_changed / N, 0.29 / 4, 0.004);
    g_assert_true (dp_codec_decode_binary (codec, 7, marked, got, &settled, NULL, NULL));
    g_assert_true (settled);
    g_assert_cmpmem (got, K, sent, K);
    g_assert_true (dp_codec_decode_binary (codec, 8, marked, got, NULL, NULL, NULL));
    g_assert_cmpint (memcmp (got, sent, K), !=, 0);
}

static void
assert_refused (gboolean done, GError **error)
{
    g_assert_false (done);
    g_assert_error (*error, DP_ERROR, DP_ERROR_INVALID);
    g_clear_error (error);
}

static void
test_refusals (void)
{
    g_autoptr (DpCodec) binary = open_codec ("picture-binary-3", 72);
    g_autoptr (DpCodec) real = open_codec ("picture-half", 72);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    guint8 zeros[200] = {0}, two[200] = {[71] = 2}, out[200];
    GError *error = NULL;

    assert_refused (dp_codec_encode_binary (binary, 0, two, zeros, out, NULL, &error), &error);
    assert_refused (dp_codec_encode_binary (binary, 0, zeros, two, out, NULL, &error), &error);
    assert_refused (dp_codec_decode_binary (binary, 0, two, out, NULL, NULL, &error), &error);
    assert_refused (dp_codec_encode_binary (real, 0, zeros, zeros, out, NULL, &error), &error);
    assert_refused (dp_codec_set_host_length (binary, 199, &error), &error);
    assert_refused (dp_codec_options_set_flip_rate (options, 0.6, &error), &error);
    assert_refused (dp_codec_options_set_flip_rate (options, NAN, &error), &error);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/binary/impulse-response", test_impulse_response);
    g_test_add_func ("/binary/brute-force", test_brute_force);
    g_test_add_func ("/binary/quasi-cyclic", test_quasi_cyclic);
    g_test_add_func ("/binary/published", test_published);
    g_test_add_func ("/binary/family", test_family);
    g_test_add_func ("/binary/format", test_format);
    g_test_add_func ("/binary/vectors", test_vectors);
    g_test_add_func ("/binary/refusals", test_refusals);
    return g_test_run ();
}
