/* The long codes of pictures: their graphs are the format's, and their thresholds are true. */
#include "code/codec.h"
#include "code/family.h"

#include <math.h>

#define FNV_OFFSET 0x811c9dc5
#define FNV_PRIME 0x01000193

/* The hash is that of families.c. A separate program, written from dirtypaper-format-codes(5),
 * worked these out. */
static const struct {
    DpFamily family;
    guint k, n;
    guint32 hash;
} answers[] = {
    {13, 8192, 41920, 0xc5830a7f},    {13, 21000, 106000, 0xec0dbbf8},
    {14, 8200, 16800, 0xb1f6606f},    {14, 27657, 55712, 0x126e256d},
    {15, 8201, 8400, 0xdf7fd5dd},     {15, 140000, 140320, 0x3159abf5},
    {15, 262152, 262736, 0x3d8b0145},
};

static void
test_known_answers (void)
{
    for (gsize row = 0; row < G_N_ELEMENTS (answers); row++) {
        guint k = answers[row].k, n = answers[row].n;
        g_autoptr (DpCode) code = dp_family_code (answers[row].family, k);
        g_autofree guint8 *bits = g_malloc (k);
        g_autofree float *target = g_new0 (float, n), *point = g_new (float, n);
        guint32 hash = FNV_OFFSET;

        g_assert_cmpuint (dp_code_info (code)->n, ==, n);
        for (guint64 v = 0; v < k; v++)
            bits[v] = v * v / 7 % 2;
        dp_code_quantize (code, bits, target, NULL, point);
        for (guint i = 0; i < n; i++)
            hash = (hash ^ lroundf (1000 * (point[i] - floorf (point[i])))) * FNV_PRIME;
        g_assert_cmphex (hash, ==, answers[row].hash);
    }
}

static void
test_lengths (void)
{
    static const gsize longest[] = {54000, 135000, 270000};

    for (DpFamily family = DP_FAMILY_LONG_FIFTH; family <= DP_FAMILY_LONG_ONE; family++) {
        gsize most = longest[family - DP_FAMILY_LONG_FIFTH];
        DpCodeInfo info;

        g_assert_false (dp_family_info (family, 8191, &info));
        g_assert_true (dp_family_info (family, 8192, &info));
        g_assert_true (dp_family_info (family, most, &info));
        g_assert_cmpuint (info.k, ==, most);
        g_assert_false (dp_family_info (family, most + 1, &info));
        g_assert_null (dp_family_code (family, most + 1));
    }
}

static guint
count_lost (DpCode *code, double margin_db, guint n_frames)
{
    DpCodec codec = {code, dp_code_info (code)->n};
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    guint n_lost = 0;

    g_assert_true (dp_codec_options_set_snr_db (
        options, dp_code_info (code)->threshold_snr_db + margin_db, NULL));
    for (guint frame = 0; frame < n_frames; frame++) {
        g_autoptr (DpTrial) trial = dp_codec_simulate (&codec, frame, 20, options, NULL);
        n_lost += dp_trial_get_bit_errors (trial) > 0;
    }
    return n_lost;
}

static void
test_thresholds (void)
{
    for (DpFamily family = DP_FAMILY_LONG_FIFTH; family <= DP_FAMILY_LONG_ONE; family++) {
        g_autoptr (DpCode) code = dp_family_code (family, 12000);
        g_assert_cmpuint (count_lost (code, 0, 2), ==, 0);
        g_assert_cmpuint (count_lost (code, -0.6, 1), ==, 1);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/long/known-answers", test_known_answers);
    g_test_add_func ("/long/lengths", test_lengths);
    g_test_add_func ("/long/thresholds", test_thresholds);
    return g_test_run ();
}
