/* Tables I to III of Sun, Uppal, Liveris, Cheng, Stankovic and Xiong, "Nested turbo codes for the
 * Costa problem", 2008, at L = 50,000 symbols. Polynomials are in octal. */
#include "base/stream.h"
#include "code/codec.h"
#include "code/nested/nested.h"

#include <math.h>

#define CALIBRATION_SYMBOLS 200000

/* C1 has the generators 2, 4 and 23 for z1, z2 and z3. Of the checks that describe it, these let
 * an error in z2, the commonest, spoil only one bit of the message. */
#define RATE_2                                                                                     \
    .symbol_samples = 1, .symbol_bits = 2, .label_bits = 4,                                        \
    .message_checks = {{{0, 023, 0, 02}, 1}, {{0, 02, 01}, 2}}, .parity_check = {{023, 010}, 0}
/* C1 has the generators 10 and 23. */
#define RATE_1                                                                                     \
    .symbol_samples = 1, .symbol_bits = 1, .label_bits = 3,                                        \
    .message_checks = {{{0, 023, 010}, 1}}, .parity_check = {{023, 010}, 0}
#define RATE_HALF                                                                                  \
    .symbol_samples = 2, .symbol_bits = 1, .label_bits = 4,                                        \
    .message_checks = {{{0, 023, 04, 016}, 1}}, .parity_check = {{023, 04, 016, 02}, 0}

/* clang-format off */
#define DESIGN(rate, share, how) &(const DpNestedDesign){rate, .top_share = (share), .guess = (how)}
/* clang-format on */
#define TURBO_LIKE DP_NESTED_GUESS_NEAREST
#define PLAIN DP_NESTED_GUESS_TOP

/* The distortion depends on T, which the user may choose, so it is found by trial. */
static double
measure_mse (const DpNestedDesign *design)
{
    DpCodeInfo info = dp_nested_sizes (design, CALIBRATION_SYMBOLS * design->symbol_bits);
    g_autoptr (DpCode) code = dp_nested_new (design, &info);
    g_autofree float *target = g_new (float, info.n);
    g_autofree float *point = g_new (float, info.n);
    DpStream stream;
    double sum = 0;

    dp_stream_init_public (&stream, 0, "nested turbo calibration", 0);
    g_autofree guint8 *bits = dp_stream_bits (&stream, info.k);
    for (gsize i = 0; i < info.n; i++)
        target[i] = dp_stream_uniform (&stream) * info.period;
    dp_code_quantize (code, bits, target, NULL, point);
    for (gsize i = 0; i < info.n; i++)
        sum += (point[i] - target[i]) * (point[i] - target[i]);
    return sum / (double) info.n;
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, G_GNUC_UNUSED gsize n)
{
    DpCodeInfo info = dp_nested_sizes (entry->design, k);
    const DpCatalogueEntry *published = dp_nested_entries;

    while (!g_str_equal (published->name, entry->name))
        published++;
    info.mse = measure_mse (entry->design);
    info.threshold_snr_db = published->snr_db;
    return dp_nested_new (entry->design, &info);
}

const DpCatalogueEntry dp_nested_entries[] = {
    {"nested-turbo-2", "turbo-like TCQ, TTCM, T = 70.5% (Sun 2008, table I)", 100000, 50000, 12.70,
     build, DESIGN (RATE_2, 7050, TURBO_LIKE)},
    {"nested-turbo-1", "turbo-like TCQ, TTCM, T = 81.25% (Sun 2008, table II)", 50000, 50000, 6.19,
     build, DESIGN (RATE_1, 8125, TURBO_LIKE)},
    {"nested-turbo-half", "turbo-like TCQ, TTCM, T = 85% (Sun 2008, table III)", 50000, 100000,
     2.65, build, DESIGN (RATE_HALF, 8500, TURBO_LIKE)},
    {"tcq-ttcm-2", "plain TCQ, TTCM, T = 50% (Sun 2008, table I)", 100000, 50000, 12.90, build,
     DESIGN (RATE_2, 5000, PLAIN)},
    {"tcq-ttcm-1", "plain TCQ, TTCM, T = 50% (Sun 2008, table II)", 50000, 50000, 6.79, build,
     DESIGN (RATE_1, 5000, PLAIN)},
    {"tcq-ttcm-half", "plain TCQ, TTCM, T = 50% (Sun 2008, table III)", 50000, 100000, 3.92, build,
     DESIGN (RATE_HALF, 5000, PLAIN)},
    {"tcq-tcm-2", "TCQ, TCM: T = 100% (Sun 2008, table I)", 20000, 10000, 16.00, build,
     DESIGN (RATE_2, 10000, PLAIN)},
    {"tcq-tcm-1", "TCQ, TCM: T = 100% (Sun 2008, table II)", 10000, 10000, 10.00, build,
     DESIGN (RATE_1, 10000, PLAIN)},
    {"tcq-tcm-half", "TCQ, TCM: T = 100% (Sun 2008, table III)", 10000, 20000, 6.00, build,
     DESIGN (RATE_HALF, 10000, PLAIN)},
    {0},
};

gboolean
dp_code_spec_set_top_share (DpCodeSpec *spec, double percent, GError **error)
{
    if (spec->entry.build != build) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "%s has no share T to set; the nested-turbo and tcq-ttcm codes do",
                     spec->entry.name);
        return FALSE;
    }
    if (!(percent >= 50 && percent <= 100)) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "the share T is a percentage from 50 to 100, not %g", percent);
        return FALSE;
    }
    DpNestedDesign *design = g_memdup2 (spec->entry.design, sizeof *design);
    guint share = (guint) lround (percent / 100 * DP_NESTED_WHOLE_SHARE);

    if (share != design->top_share)
        spec->entry.snr_db = NAN;
    design->top_share = share;
    g_free (spec->own_design);
    spec->entry.design = spec->own_design = design;
    return TRUE;
}
