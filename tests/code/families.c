/* The TCQ+IRA codes of pictures: their graphs are the format's, and their thresholds are true. */
#include "code/codec.h"
#include "code/family.h"

#include <math.h>

#define N_FAMILIES (DP_FAMILY_TCQ_THREE_QUARTERS + 1)
#define FNV_OFFSET 0x811c9dc5
#define FNV_PRIME 0x01000193

typedef struct {
    DpFamily family;
    guint k, n, memory, shift_per_mille;
    guint32 hash; /* FNV-1a of the coded bits, for the message whose bit v is v * v / 7 mod 2 */
} Answer;

/* Two lengths of each row of the table in dirtypaper-format-codes(5), as worked out
 * by a separate program written from that page. */
static const Answer answers[] = {
    {0, 64, 256, 3, 780, 0xd30a59ca},      {0, 799, 3196, 3, 780, 0xc7138cde},
    {0, 800, 3200, 4, 800, 0x459ba796},    {0, 7999, 31996, 4, 800, 0xa738e8d2},
    {0, 8000, 32000, 5, 800, 0x638bb52d},  {0, 32841, 131364, 5, 800, 0x26eff729},
    {1, 64, 171, 3, 810, 0x19af796b},      {1, 799, 2131, 3, 810, 0xc830d77d},
    {1, 800, 2134, 4, 825, 0x8a23b3a0},    {1, 7999, 21331, 4, 825, 0x30ef3947},
    {1, 8000, 21334, 5, 840, 0x30234434},  {1, 32841, 87576, 5, 840, 0xf910ca14},
    {2, 64, 128, 3, 830, 0x1e9944cf},      {2, 999, 1998, 3, 830, 0xddcb7824},
    {2, 1000, 2000, 4, 850, 0x3c0ac32e},   {2, 9999, 19998, 4, 850, 0xe505abbc},
    {2, 10000, 20000, 5, 845, 0xab69c5e9}, {2, 32841, 65682, 5, 845, 0x2aefae9f},
    {3, 64, 103, 4, 845, 0xd16887c9},      {3, 799, 1279, 4, 845, 0xea5fbb95},
    {3, 800, 1280, 5, 860, 0x735bc84a},    {3, 32841, 52546, 5, 860, 0x5768900b},
    {4, 64, 86, 4, 860, 0x02a50304},       {4, 799, 1066, 4, 860, 0x259ccf7c},
    {4, 800, 1067, 5, 865, 0x5bd86bc0},    {4, 32841, 43788, 5, 865, 0x23ce1cd3},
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
        for (guint i = 0; i < answer->n; i++) {
            long per_mille = lroundf (1000 * (point[i] - floorf (point[i])));
            g_assert_true (per_mille == 0 || per_mille == answer->shift_per_mille);
            hash = (hash ^ (per_mille != 0)) * FNV_PRIME;
        }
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
        double rate = (family + 2) / 8.0, last = INFINITY;
        DpCodeInfo info;

        g_assert_false (dp_family_info (family, 63, &info));
        g_assert_false (dp_family_info (family, 8400001, &info));
        g_assert_null (dp_family_code (family, 63));
        for (gsize k = 64; k <= 8400000; k += 1 + k / 100) {
            g_assert_true (dp_family_info (family, k, &info));
            g_assert_cmpuint (info.k, ==, k);
            g_assert_cmpuint (info.n, ==, (gsize) ceil ((double) k / rate));
            g_assert_cmpfloat (info.threshold_snr_db, >, 10 * log10 (exp2 (2 * rate) - 1) + 1);
            /* The planner counts on a longer block being no worse. */
            g_assert_cmpfloat (info.threshold_snr_db, <=, last);
            last = info.threshold_snr_db;
        }
    }
    g_assert_null (dp_family_scheme (N_FAMILIES));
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
    g_test_add_func ("/families/effort", test_effort);
    return g_test_run ();
}
