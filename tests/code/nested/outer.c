/* The Reed-Solomon codes around the pictures' nested turbo codes, and the outliers that they are
 * there for. */
#include "code/nested/outer.h"

#include "base/stream.h"
#include "code/family.h"
#include "code/implement.h"
#include "code/nested/reed-solomon.h"

#include <math.h>

/* Makes @n_errors of the words wrong. */
static void
spoil (DpStream *stream, guint16 *words, gsize n, guint n_errors)
{
    g_autofree guint32 *places = g_new (guint32, n);

    for (gsize i = 0; i < n; i++)
        places[i] = i;
    dp_stream_shuffle (stream, places, n);
    for (guint i = 0; i < n_errors; i++)
        words[places[i]] ^= 1 + dp_stream_below (stream, G_MAXUINT16);
}

static void
check_mending (DpStream *stream, guint t, gsize n)
{
    g_autoptr (DpReedSolomon) code = dp_reed_solomon_new (t);
    g_autofree guint16 *sent = g_new (guint16, n);
    gsize size = n * sizeof *sent;

    for (gsize i = 0; i < n; i++)
        sent[i] = dp_stream_word (stream);
    dp_reed_solomon_encode (code, sent, n);
    for (guint n_errors = 0; n_errors <= t + 1; n_errors++) {
        g_autofree guint16 *words = g_memdup2 (sent, size);

        spoil (stream, words, n, n_errors);
        g_autofree guint16 *received = g_memdup2 (words, size);
        g_assert_cmpint (dp_reed_solomon_mend (code, words, n), ==, n_errors <= t);
        g_assert_cmpmem (words, size, n_errors <= t ? sent : received, size);
    }
}

static void
test_reed_solomon (void)
{
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    for (guint t = 1; t <= 12; t++) {
        check_mending (&stream, t, 2 * t + 1);
        check_mending (&stream, t, (gsize) 50 * t);
    }
    check_mending (&stream, 41, 8274);
    check_mending (&stream, 10, 65535);
}

/* An inner code whose points are its bits. */
static void
copy_bits (const DpCode *code, const guint8 *bits, G_GNUC_UNUSED const float *target,
           G_GNUC_UNUSED const float *weights, float *point)
{
    for (gsize i = 0; i < code->info.k; i++)
        point[i] = bits[i];
}

static void
clear_nothing (G_GNUC_UNUSED DpCode *code)
{
}

/* Two groups, of unequal length. The hash comes from a program that follows the format page. */
static void
test_format (void)
{
    static const DpCodeClass class = {.quantize = copy_bits, .clear = clear_nothing};
    const gsize k = 131081, n = dp_outer_count_bits (k, DP_PICTURE_WORDS_PER_ERROR);
    g_autoptr (DpCode) code = dp_outer_new (
        g_memdup2 (&(DpCode){.class = &class, .info = {.k = n, .n = n}}, sizeof (DpCode)), k,
        DP_PICTURE_WORDS_PER_ERROR);
    g_autofree guint8 *bits = g_malloc (k);
    g_autofree float *point = g_new0 (float, n);
    guint32 hash = 0, word = 0;

    for (guint64 i = 0; i < k; i++)
        bits[i] = i * i / 7 % 2;
    dp_code_quantize (code, bits, NULL, NULL, point);
    for (gsize i = 0; i < n; i++) {
        word = 2 * word % 65536 + (guint32) point[i];
        hash = i % 16 == 15 ? 31 * hash + word : hash;
    }
    g_assert_cmpuint (n / 16, ==, 8277);
    g_assert_cmphex (hash, ==, 0xfb99beb8);
}

static void
test_example (void)
{
    static const float word[] = {0,  0, 9, 0,  15, 8, 14, 11, 3,  3,  9,  0, 11, 8, 1,  14,
                                 15, 5, 2, 9,  3,  7, 3,  1,  12, 1,  12, 4, 0,  8, 10, 4,
                                 12, 4, 2, 12, 14, 5, 15, 6,  5,  15, 1,  9, 8,  4, 9,  9};
    g_autoptr (DpCode) code = dp_family_code (DP_FAMILY_NESTED_2, 64);
    guint8 bits[64];

    g_assert_cmpuint (dp_code_info (code)->n, ==, G_N_ELEMENTS (word));
    g_assert_true (
        dp_code_decode (code, word, &(DpDecodeSettings){.noise_variance = 0.1F}, bits, NULL));
    for (guint i = 0; i < 64; i++)
        g_assert_cmpuint (bits[i], ==, 0x0123456789abcdef >> (63 - i) & 1);
}

/* At @margin_db above the threshold, with one sample in @rarity anywhere at all. */
static gboolean
arrives (DpFamily family, gsize k, double margin_db, guint rarity)
{
    g_autoptr (DpCode) code = dp_family_code (family, k);
    const DpCodeInfo *info = dp_code_info (code);
    double variance = info->mse / (1 + pow (10, (info->threshold_snr_db + margin_db) / 10));
    DpDecodeSettings settings = {.noise_variance = (float) variance, .n_threads = 1};
    g_autofree float *noise = g_new (float, info->n), *point = g_new (float, info->n);
    g_autofree guint8 *sent = g_malloc (k), *bits = g_malloc (k);
    DpStream stream;

    dp_stream_init_public (&stream, family, "test", k);
    for (gsize i = 0; i < k; i++)
        sent[i] = dp_stream_below (&stream, 2);
    dp_stream_gaussian (&stream, noise, info->n);
    dp_code_quantize (code, sent, noise, NULL, point);
    dp_stream_gaussian (&stream, noise, info->n);
    for (gsize i = 0; i < info->n; i++)
        point[i] += i % rarity == rarity - 1 ? info->period * dp_stream_uniform (&stream)
                                             : noise[i] * sqrtf (settings.noise_variance);
    gboolean settled = dp_code_decode (code, point, &settings, bits, NULL);
    g_assert_cmpint (settled, ==, memcmp (bits, sent, k) == 0);
    return settled;
}

static void
test_families (void)
{
    for (DpFamily family = DP_FAMILY_NESTED_1; family <= DP_FAMILY_NESTED_3; family++) {
        g_assert_null (dp_family_code (family, 63));
        g_assert_null (dp_family_code (family, 8400001));
        for (gsize k = 64; k < 12000; k += 1 + (k - 64))
            g_assert_true (arrives (family, k, 2, G_MAXUINT));
        g_assert_true (arrives (family, 140000, 1, 5000));
        g_assert_false (arrives (family, 20000, -1, G_MAXUINT));
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/outer/reed-solomon", test_reed_solomon);
    g_test_add_func ("/outer/format", test_format);
    g_test_add_func ("/outer/example", test_example);
    g_test_add_func ("/outer/families", test_families);
    return g_test_run ();
}
