/* The TCQ+IRA codes of pictures: their graphs are the format's, and their thresholds are true. */
#include "code/codec.h"
#include "code/family.h"

#include <math.h>

#define N_FAMILIES (DP_FAMILY_TCQ_FIVE_QUARTERS + 1)
#define FNV_OFFSET 0x811c9dc5
#define FNV_PRIME 0x01000193

typedef struct {
    DpFamily family;
    guint k, n, memory;
    /* FNV-1a of the shifts' thousandths modulo 1000, for the message whose bit v is v * v / 7 mod 2
     */
    guint32 hash;
} Answer;

/* Two lengths of each row of the table in dirtypaper-format-codes(5), and that of the longest
 * tile, as worked out by a separate program written from that page. */
static const Answer answers[] = {
    {0, 64, 256, 3, 0xe35b0961},      {0, 799, 3196, 3, 0x3792f7a1},
    {0, 800, 3200, 4, 0x9c5a53a5},    {0, 7999, 31996, 4, 0x6c259595},
    {0, 8000, 32000, 5, 0x1e0b76c5},  {0, 12001, 48004, 5, 0x3cf076b5},
    {1, 64, 171, 3, 0x700656c7},      {1, 799, 2131, 3, 0xa98326cf},
    {1, 800, 2134, 4, 0xcc60d208},    {1, 7999, 21331, 4, 0x2eba93e7},
    {1, 8000, 21334, 5, 0xebf84ec5},  {1, 12001, 32003, 5, 0x6fd2c1b7},
    {2, 64, 128, 3, 0xfff1ed45},      {2, 999, 1998, 3, 0x1bf7d703},
    {2, 1000, 2000, 4, 0xf167aa1f},   {2, 9999, 19998, 4, 0xa402e13f},
    {2, 10000, 20000, 5, 0xbdd0ec31}, {2, 12001, 24002, 5, 0x86e50816},
    {3, 64, 103, 3, 0xfa089895},      {3, 799, 1279, 3, 0xd43d1769},
    {3, 800, 1280, 4, 0xe0fae6f5},    {3, 5999, 9599, 4, 0x949b211f},
    {3, 6000, 9600, 5, 0x3ffb2533},   {3, 12001, 19202, 5, 0x1edf170b},
    {4, 64, 86, 3, 0xfd947dfd},       {4, 799, 1066, 3, 0xde6c7349},
    {4, 800, 1067, 4, 0x567e2de1},    {4, 5999, 7999, 4, 0xcc3cf517},
    {4, 6000, 8000, 5, 0x4e793601},   {4, 12001, 16002, 5, 0xd715b8f5},
    {5, 64, 74, 3, 0x1a30addf},       {5, 799, 914, 3, 0x61875e03},
    {5, 800, 915, 4, 0x30bedf0b},     {5, 5999, 6856, 4, 0x4eb60d99},
    {5, 6000, 6858, 5, 0xe37edb93},   {5, 12001, 13716, 5, 0x1da76c01},
    {6, 64, 64, 3, 0xec990f13},       {6, 799, 799, 3, 0x56944e07},
    {6, 800, 800, 4, 0x52c88abd},     {6, 5999, 5999, 4, 0xa1379923},
    {6, 6000, 6000, 5, 0x1323a46b},   {6, 12001, 12001, 5, 0xb52df0c9},
    {7, 64, 52, 3, 0x4df2de7b},       {7, 799, 640, 3, 0x1596da51},
    {7, 800, 640, 4, 0x1a728475},     {7, 5999, 4800, 4, 0x045b0c85},
    {7, 6000, 4800, 5, 0xbfcb6161},   {7, 12001, 9601, 5, 0x8799cd89},
    {3, 16448, 26317, 5, 0x5497964f},
};

static void
test_known_answers (void)
{
    for (const Answer *answer = answers; answer < answers + G_N_ELEMENTS (answers); answer++) {
        g_autoptr (DpCode) code = dp_family_code (answer->family, answer->k);
        g_autofree guint8 *bits = g_malloc (answer->k);
        g_autofree float *target = g_new0 (float, answer->n), *point = g_new (float, answer->n);
        guint32 hash = FNV_OFFSET;

        g_assert_cmpuint (dp_code_info (code)->n, ==, answer->n);
        for (guint64 v = 0; v < answer->k; v++)
            bits[v] = v * v / 7 % 2;
        dp_code_quantize (code, bits, target, NULL, point);
        for (guint i = 0; i < answer->n; i++)
            hash = (hash ^ lroundf (1000 * (point[i] - floorf (point[i])))) * FNV_PRIME;
        g_assert_cmphex (hash, ==, answer->hash);
    }
}

/* The zero message has no shifts, so its set is the trellis code as the format gives it. */
static void
test_known_trellises (void)
{
    static const struct {
        guint h0, h1;
        double gain_db;
    } trellises[] = {[3] = {013, 04, 1.08}, {023, 04, 1.15}, {045, 010, 1.21}};

    for (const Answer *answer = answers; answer < answers + G_N_ELEMENTS (answers); answer++) {
        g_autoptr (DpCode) code = dp_family_code (answer->family, answer->k);
        g_autofree guint8 *zeros = g_malloc0 (answer->k);
        g_autofree float *target = g_new0 (float, answer->n), *point = g_new (float, answer->n);
        guint h0 = trellises[answer->memory].h0, h1 = trellises[answer->memory].h1;
        double mse = (1 + answer->memory / (2.0 * answer->n)) *
                     pow (10, -trellises[answer->memory].gain_db / 10) / 3;

        for (guint i = 0, reg = 0; i < answer->n; i++) {
            reg = 2 * reg + i * i / 5 % 2;
            int subset = 2 * __builtin_parity (reg & h0) + __builtin_parity (reg & h1);
            target[i] = (float) (subset + 4 * ((int) (i % 5) - 2));
        }
        dp_code_quantize (code, zeros, target, NULL, point);
        g_assert_cmpmem (point, answer->n * sizeof *point, target, answer->n * sizeof *target);
        g_assert_cmpfloat (dp_code_info (code)->period, ==, 4);
        g_assert_cmpfloat_with_epsilon (dp_code_info (code)->mse, mse, 1e-12);
    }
}

static void
test_lengths (void)
{
    for (DpFamily family = 0; family < N_FAMILIES; family++) {
        double rate = (const double[]){2, 3, 4, 5, 6, 7, 8, 10}[family] / 8, last = INFINITY;
        DpCodeInfo info;

        g_assert_false (dp_family_info (family, 63, &info));
        g_assert_false (dp_family_info (family, 8400001, &info));
        g_assert_null (dp_family_code (family, 63));
        for (gsize k = 64; k <= 8400000; k += 1 + k / 100) {
            g_assert_true (dp_family_info (family, k, &info));
            g_assert_cmpuint (info.k, ==, k);
            g_assert_cmpuint (info.n, ==, (gsize) ceil ((double) k / rate));
            g_assert_cmpfloat (info.threshold_snr_db, >, 10 * log10 (exp2 (2 * rate) - 1) + 0.9);
            /* The planner counts on a longer block being no worse. */
            g_assert_cmpfloat (info.threshold_snr_db, <=, last);
            last = info.threshold_snr_db;
        }
    }
    g_assert_null (dp_family_scheme (DP_N_FAMILIES));
}

typedef struct {
    guint n_frames, n_lost, n_settled, iterations;
} Losses;

/* Adds @n_frames at @margin_db above the threshold. */
static void
send_frames (DpFamily family, gsize k, double margin_db, guint n_frames, Losses *losses)
{
    g_autoptr (DpCode) code = dp_family_code (family, k);
    DpCodec codec = {code, dp_code_info (code)->n};
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    dp_codec_options_set_seed (options, k);
    dp_codec_options_set_threads (options, 1);
    g_assert_true (dp_codec_options_set_snr_db (
        options, dp_code_info (code)->threshold_snr_db + margin_db, NULL));
    for (guint frame = 0; frame < n_frames; frame++) {
        g_autoptr (DpTrial) trial = dp_codec_simulate (&codec, frame, 20, options, NULL);
        losses->n_frames++;
        losses->n_lost += dp_trial_get_bit_errors (trial) > 0;
        losses->n_settled += dp_trial_get_settled (trial);
        losses->iterations += dp_trial_get_iterations (trial);
    }
}

static void
test_round_trips (void)
{
    for (DpFamily family = 0; family < N_FAMILIES; family++) {
        Losses losses = {0};
        for (gsize k = 64; k < 70000; k += k < 200 ? 1 : k / 5)
            send_frames (family, k, k < 1000 ? 3 : 1, 1, &losses);
        g_assert_cmpuint (losses.n_lost, ==, 0);
        g_assert_cmpuint (losses.n_settled, ==, losses.n_frames);
    }
}

static void
test_short_thresholds (void)
{
    for (DpFamily family = 0; family < N_FAMILIES; family++) {
        Losses losses = {0};
        for (gsize k = 136; k < 600; k += 24)
            send_frames (family, k, 0, 75, &losses);
        g_test_message ("family %u: %u of %u lost", family, losses.n_lost, losses.n_frames);
        /* 1% would be 15. */
        g_assert_cmpuint (losses.n_lost, >=, 5);
        g_assert_cmpuint (losses.n_lost, <=, 30);
    }
}

/* On a long block the cliff is steep, so a few frames on each side place it. */
static void
test_long_thresholds (void)
{
    for (DpFamily family = 0; family < N_FAMILIES; family++) {
        Losses above = {0}, below = {0};
        send_frames (family, 32840, 0.05, 2, &above);
        send_frames (family, 32840, -0.35, 2, &below);
        g_assert_cmpuint (above.n_lost, ==, 0);
        g_assert_cmpuint (below.n_lost, ==, 2);
        g_assert_cmpuint (below.n_settled, ==, 0);
    }
}

/* Graphs with light codewords lose about 1% of frames however low the noise. */
static void
test_no_floor (void)
{
    Losses losses = {0};

    for (DpFamily family = 0; family < N_FAMILIES; family++)
        for (gsize k = 136; k < 1200; k += k / 4)
            send_frames (family, k, 1.5, 100, &losses);
    g_test_message ("%u of %u lost", losses.n_lost, losses.n_frames);
    g_assert_cmpuint (losses.n_lost, <=, losses.n_frames / 2000);
}

/* A reader's time goes with the iterations. */
static void
test_effort (void)
{
    for (DpFamily family = 0; family < N_FAMILIES; family++) {
        Losses easy = {0}, hopeless = {0};
        send_frames (family, 32840, 1, 1, &easy);
        send_frames (family, 32840, -6, 1, &hopeless);
        g_assert_cmpuint (easy.iterations, <=, 10);
        g_assert_cmpuint (hopeless.iterations, <=, 10);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/families/known-answers", test_known_answers);
    g_test_add_func ("/families/known-trellises", test_known_trellises);
    g_test_add_func ("/families/lengths", test_lengths);
    g_test_add_func ("/families/round-trips", test_round_trips);
    g_test_add_func ("/families/short-thresholds", test_short_thresholds);
    g_test_add_func ("/families/long-thresholds", test_long_thresholds);
    g_test_add_func ("/families/no-floor", test_no_floor);
    g_test_add_func ("/families/effort", test_effort);
    return g_test_run ();
}
