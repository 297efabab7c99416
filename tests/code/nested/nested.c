/* Nested turbo codes against the paper's gains, against brute force, and against
 * dirtypaper-format-nested(5). */
#include "code/catalogue.h"
#include "code/nested/family.h"
#include "code/nested/parts.h"

#include "base/stream.h"

#include <math.h>

#define N_FAMILIES 5

typedef struct {
    DpCode *code;
    const DpCodeInfo *info;
    DpStream stream;
    guint8 *bits;
    float *target, *point;
} Block;

/* Takes the @code, and quantizes a random target for a random message. */
static void
block_init (Block *block, DpCode *code, guint seed)
{
    const DpCodeInfo *info = dp_code_info (code);

    *block = (Block){code, info, .bits = g_malloc (info->k), .target = g_new (float, info->n),
                     .point = g_new (float, info->n)};
    dp_stream_init_public (&block->stream, seed, "test", info->k);
    for (gsize i = 0; i < info->k; i++)
        block->bits[i] = dp_stream_below (&block->stream, 2);
    for (gsize i = 0; i < info->n; i++)
        block->target[i] = (4 * dp_stream_uniform (&block->stream) - 2) * info->period;
    dp_code_quantize (code, block->bits, block->target, NULL, block->point);
}

static void
block_clear (Block *block)
{
    dp_code_free (block->code);
    g_free (block->bits);
    g_free (block->target);
    g_free (block->point);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Block, block_clear)

static double
block_mse (const Block *block)
{
    double sum = 0;

    for (gsize i = 0; i < block->info->n; i++)
        sum += pow (block->point[i] - block->target[i], 2);
    return sum / (double) block->info->n;
}

/* Whether the decoder settles on the message, at so many dB above the code's threshold. */
static gboolean
block_arrives (Block *block, double margin_db, guint n_threads)
{
    const DpCodeInfo *info = block->info;
    double variance = info->mse / (1 + pow (10, (info->threshold_snr_db + margin_db) / 10));
    DpDecodeSettings settings = {.noise_variance = (float) variance, .n_threads = n_threads};
    g_autofree float *received = g_new (float, info->n);
    g_autofree guint8 *bits = g_malloc (info->k);

    dp_stream_gaussian (&block->stream, received, info->n);
    for (gsize i = 0; i < info->n; i++)
        received[i] = block->point[i] + received[i] * sqrtf (settings.noise_variance);
    return dp_code_decode (block->code, received, &settings, bits, NULL) &&
           memcmp (bits, block->bits, info->k) == 0;
}

static DpCode *
code_of_design (const DpNestedDesign *design, gsize n_symbols)
{
    DpCodeInfo info = dp_nested_sizes (design, n_symbols * design->symbol_bits);

    return dp_nested_new (design, &info);
}

/* The g rows of tables I to III, at L = 50,000. With T = 100% the paper's figures are met. Where
 * the bottom encoder has a share, the gains here are up to 0.1 dB lower. */
static void
test_gains (void)
{
    static const struct {
        const char *name;
        guint top_share;
        double published_db, tolerance_db;
    } columns[] = {
        {"tcq-tcm-2", 10000, 1.27, 0.02},        {"tcq-tcm-1", 10000, 1.33, 0.02},
        {"tcq-tcm-half", 10000, 1.32, 0.02},     {"nested-turbo-2", 7050, 1.15, 0.03},
        {"nested-turbo-1", 8125, 1.04, 0.03},    {"nested-turbo-half", 8500, 0.92, 0.05},
        {"nested-turbo-2", 5000, 1.07, 0.02},    {"nested-turbo-1", 5000, 0.67, 0.02},
        {"nested-turbo-half", 5000, 0.09, 0.11}, {"tcq-ttcm-2", 5000, 0.99, 0.08},
        {"tcq-ttcm-1", 5000, 0.406, 0.08},       {"tcq-ttcm-half", 5000, -0.35, 0.08},
        {"tcq-ttcm-2", 7300, 1.12, 0.08},        {"tcq-ttcm-1", 8350, 0.97, 0.08},
        {"tcq-ttcm-half", 9250, 1.05, 0.08},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (columns); i++) {
        DpNestedDesign design =
            *(const DpNestedDesign *) dp_catalogue_find (columns[i].name)->design;
        g_auto (Block) block;

        design.top_share = columns[i].top_share;
        block_init (&block, code_of_design (&design, 400000), 1);
        double gain_db = 10 * log10 (pow (block.info->cell_side, 2) / 12 / block_mse (&block));
        g_test_message ("%s, T = %g%%: %.3f dB, published %g", columns[i].name,
                        design.top_share / 100.0, gain_db, columns[i].published_db);
        g_assert_cmpfloat_with_epsilon (gain_db, columns[i].published_db, columns[i].tolerance_db);
    }
}

/* What follows is the format page's wording, not the library's. */
static guint
check_value (const DpCheck *check, const guint8 *labels, gsize t)
{
    guint sum = 0;

    for (guint j = 0; j < DP_LABEL_BITS; j++)
        for (guint e = 0; check->taps[j] >> e && e <= t; e++)
            sum ^= check->taps[j] >> e & labels[t - e] >> j & 1;
    return sum;
}

static void
set_parities (const DpNested *code, guint8 *labels)
{
    g_autofree guint8 *second = g_malloc (code->n_symbols);
    gsize share = 10000 - code->design.top_share;

    for (gsize t = 0; t < code->n_symbols; t++) {
        labels[t] &= ~1;
        labels[t] |= check_value (&code->design.parity_check, labels, t);
    }
    for (gsize t = 0; t < code->n_symbols; t++) {
        second[t] = labels[code->order[t]] & ~1;
        second[t] |= check_value (&code->design.parity_check, second, t);
        if ((t + 1) * share % 10000 < share)
            labels[code->order[t]] = second[t];
    }
}

static double
coordinate_of (const DpNested *code, guint z, guint axis)
{
    guint y = (z >> 1 & 1) + 2 * (z >> 3 & 1) + 4 * (z >> 5 & 1) + 8 * (z >> 7 & 1);

    if (code->design.symbol_samples == 1)
        return z;
    return axis ? y : y + (z & 1) + 2 * (z >> 2 & 1) + 4 * (z >> 4 & 1) + 8 * (z >> 6 & 1);
}

static double
distance_to_label (const DpNested *code, const float *samples, gsize place, guint label)
{
    guint n_axes = code->design.symbol_samples;
    double sum = 0;

    for (guint axis = 0; axis < n_axes; axis++)
        sum += pow (remainder (coordinate_of (code, label, axis) - samples[place * n_axes + axis],
                               code->parent.info.period),
                    2);
    return sum;
}

static gboolean
carries (const Block *block, const guint8 *labels, gsize t, gsize place)
{
    const DpNestedDesign *design = &((const DpNested *) block->code)->design;

    for (gsize i = 0, bit = place * design->symbol_bits; i < design->symbol_bits; i++, bit++)
        if (bit < block->info->k &&
            check_value (&design->message_checks[i], labels, t) != block->bits[bit])
            return FALSE;
    return TRUE;
}

static void
assert_codeword (const Block *block)
{
    const DpNested *code = (const DpNested *) block->code;
    g_autofree guint8 *labels = g_malloc0 (code->n_symbols);

    for (gsize segment = 0; segment < code->n_segments; segment++) {
        for (gsize t = 0, place = segment; t < code->n_symbols; t++, place += code->n_segments) {
            for (labels[t] = 0; distance_to_label (code, block->point, place, labels[t]) > 0;)
                g_assert_cmpuint (labels[t]++ + 1, <, 1U << code->design.label_bits);
            g_assert_true (carries (block, labels, t, place));
        }
        g_autofree guint8 *expected = g_memdup2 (labels, code->n_symbols);
        set_parities (code, expected);
        g_assert_cmpmem (labels, code->n_symbols, expected, code->n_symbols);
    }
}

/* The least squared distance to any codeword of the message that starts with these @t labels. */
static double
search_all (const Block *block, guint8 *labels, gsize t) // NOLINT(misc-no-recursion)
{
    const DpNested *code = (const DpNested *) block->code;
    double least = INFINITY, sum = 0;

    if (t == code->n_symbols) {
        set_parities (code, labels);
        for (gsize i = 0; i < t; i++)
            sum += distance_to_label (code, block->target, i, labels[i]);
        return sum;
    }
    for (guint label = 0; label < 1U << code->design.label_bits; label += 2) {
        labels[t] = label;
        if (carries (block, labels, t, t))
            least = fmin (least, search_all (block, labels, t + 1));
    }
    return least;
}

/* The search is exact when it knows every parity bit. */
static void
check_nearest (DpNestedDesign design)
{
    gsize n_symbols = 10 / design.symbol_samples;
    guint8 labels[10];

    if (design.guess != DP_NESTED_NO_GUESS)
        design.top_share = DP_NESTED_WHOLE_SHARE;
    for (guint seed = 0; seed < 8; seed++) {
        g_auto (Block) block;

        block_init (&block, code_of_design (&design, n_symbols), seed);
        assert_codeword (&block);
        g_assert_cmpfloat_with_epsilon (block_mse (&block) * block.info->n,
                                        search_all (&block, labels, 0), 1e-3);
    }
}

static void
test_nearest (void)
{
    for (const DpCatalogueEntry *entry = dp_nested_entries; entry->name; entry++)
        check_nearest (*(const DpNestedDesign *) entry->design);
    for (guint i = 0; i < N_FAMILIES; i++) {
        g_autoptr (DpCode) code = dp_nested_family_inner_code (DP_FAMILY_NESTED_1 + i, 64);

        check_nearest (((const DpNested *) code)->design);
    }
}

/* The hashes come from a program that follows the format page. */
static void
test_long_blocks (void)
{
    static const struct {
        gsize n;
        guint32 hash;
    } expected[N_FAMILIES] = {{300002, 0xee5cec34},
                              {200002, 0x206b0ca6},
                              {150001, 0xda570534},
                              {120002, 0xc7ae2030},
                              {100001, 0xc610af50}};

    for (guint i = 0; i < N_FAMILIES; i++) {
        g_auto (Block) block;
        guint32 hash = 0;

        block_init (&block, dp_nested_family_inner_code (DP_FAMILY_NESTED_1 + i, 300001), 0);
        const DpNested *code = (const DpNested *) block.code;
        for (gsize t = 0; t < code->n_symbols; t++)
            hash = 31 * hash + code->order[t];
        g_assert_cmpuint (block.info->n, ==, expected[i].n);
        g_assert_cmphex (hash, ==, expected[i].hash);
        g_assert_cmpfloat_with_epsilon (block_mse (&block) / block.info->mse, 1, 0.01);
        g_assert_true (block_arrives (&block, 0.2, 1 + i % 2));
    }
}

static void
test_round_trips (void)
{
    for (DpFamily family = DP_FAMILY_NESTED_1; family < DP_FAMILY_NESTED_1 + N_FAMILIES; family++) {
        for (gsize k = 64; k < 12000; k += 1 + (k - 64) / 3) {
            g_auto (Block) block;

            block_init (&block, dp_nested_family_inner_code (family, k), 0);
            assert_codeword (&block);
            g_assert_true (block_arrives (&block, 2, 1));
        }
    }
}

static void
test_segments (void)
{
    g_autoptr (DpCode) model = dp_nested_family_inner_code (DP_FAMILY_NESTED_1_5, 1000);
    DpNestedDesign design = ((const DpNested *) model)->design;
    g_auto (Block) block;

    design.max_segment_symbols = 400;
    DpCodeInfo info = dp_nested_sizes (&design, 3001);
    info.mse = dp_code_info (model)->mse;
    info.threshold_snr_db = dp_code_info (model)->threshold_snr_db;
    block_init (&block, dp_nested_new (&design, &info), 0);
    g_assert_cmpuint (info.n, ==, 2004);
    assert_codeword (&block);
    g_assert_true (block_arrives (&block, 1, 3));
}

/* The planner relies on the threshold: few frames are lost there, and most a little below. */
static void
test_thresholds (void)
{
    for (guint i = 0; i < N_FAMILIES; i++) {
        guint n_at = 0, n_below = 0;
        g_auto (Block) block;

        block_init (&block,
                    dp_nested_family_inner_code (DP_FAMILY_NESTED_1 + i, (gsize) 2048 * (i + 2)),
                    0);
        for (guint trial = 0; trial < 100; trial++)
            n_at += block_arrives (&block, 0, 1);
        for (guint trial = 0; trial < 20; trial++)
            n_below += block_arrives (&block, -0.8, 1);
        g_test_message ("family %u: %u of 100, and %u of 20", i + 8, n_at, n_below);
        g_assert_cmpuint (n_at, >=, 96);
        g_assert_cmpuint (n_below, <, 10);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/nested/nearest", test_nearest);
    g_test_add_func ("/nested/long-blocks", test_long_blocks);
    g_test_add_func ("/nested/round-trips", test_round_trips);
    g_test_add_func ("/nested/segments", test_segments);
    g_test_add_func ("/nested/thresholds", test_thresholds);
    g_test_add_func ("/nested/gains", test_gains);
    return g_test_run ();
}
