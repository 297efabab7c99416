/* A picture needs every bit right, so these differ from the paper's codes, which leave z2 outside
 * the turbo code and lose one bit in 10^5 for it. Here the parity check takes in every bit that
 * Gaussian noise can reach, and an outer code mends the rest. C2 has 8 states, which converges
 * earlier than 16 and is quicker. Polynomials are in octal.
 *
 * "dirtypaper sim --code picture-nested-1" and the like measure each mse and threshold. */
#include "code/nested/family.h"

#include "code/nested/nested.h"
#include "code/nested/outer.h"

#include <math.h>

#define MIN_BITS 64
#define MAX_BITS 8400000

#define PAM .symbol_samples = 1, .parity_check = {{013, 06, 02}, 0}, .max_segment_symbols = 1 << 18
#define QAM                                                                                        \
    .symbol_samples = 2, .parity_check = {{013, 06, 02, 010}, 0}, .max_segment_symbols = 1 << 17
/* This check puts a bit of the message into the label as it is. */
#define BARE(bit)                                                                                  \
    {                                                                                              \
        .taps = {[bit] = 1}, .pivot = (bit)                                                        \
    }

typedef struct {
    DpNestedDesign design;
    double mse;    /* on long blocks */
    double snr_db; /* the threshold's limit on long blocks */
} Family;

static const Family families[] = {
    {{PAM, .symbol_bits = 1, .label_bits = 3, .message_checks = {{{0, 057, 02}, 1}},
      .top_share = 7200, .guess = DP_NESTED_GUESS_MEAN},
     1.055,
     5.9},
    {{QAM, .symbol_bits = 3, .label_bits = 6,
      .message_checks = {BARE (1), {{0, 02, 07, 0, 02, 06}, 2}, {{0, 0, 0, 017, 02, 04}, 3}},
      .top_share = 5700, .guess = DP_NESTED_GUESS_MEAN},
     1.041,
     9.35},
    {{PAM, .symbol_bits = 2, .label_bits = 4,
      .message_checks = {{{0, 061, 0, 014}, 1}, {{0, 0, 061, 036}, 2}}, .top_share = 5700,
      .guess = DP_NESTED_GUESS_MEAN},
     4.078,
     12.45},
    {{QAM, .symbol_bits = 5, .label_bits = 8,
      .message_checks = {BARE (1),
                         BARE (2),
                         BARE (3),
                         {{[4] = 023, 0, 04, 012}, 4},
                         {{[4] = 06, 031, 016, 02}, 5}},
      .top_share = 5000, .guess = DP_NESTED_NO_GUESS},
     3.935,
     15.55},
    {{PAM, .symbol_bits = 3, .label_bits = 5,
      .message_checks = {BARE (1), BARE (2), {{[3] = 0235, 0126}, 3}}, .top_share = 5000,
      .guess = DP_NESTED_NO_GUESS},
     15.79,
     18.55},
};

static DpCodeInfo
inner_info (DpFamily family, gsize k)
{
    g_assert (family - DP_FAMILY_NESTED_1 < G_N_ELEMENTS (families));
    const Family *self = &families[family - DP_FAMILY_NESTED_1];
    DpCodeInfo info = dp_nested_sizes (&self->design, k);

    info.mse = self->mse;
    info.threshold_snr_db = self->snr_db + 0.1 + 30 / sqrt ((double) info.n);
    return info;
}

gboolean
dp_nested_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    if (k < MIN_BITS || k > MAX_BITS)
        return FALSE;
    *info = inner_info (family, dp_outer_count_bits (k, DP_PICTURE_WORDS_PER_ERROR));
    info->k = k;
    return TRUE;
}

DpCode *
dp_nested_family_inner_code (DpFamily family, gsize k)
{
    DpCodeInfo info = inner_info (family, k);

    return dp_nested_new (&families[family - DP_FAMILY_NESTED_1].design, &info);
}

DpCode *
dp_nested_family_code (DpFamily family, gsize k)
{
    return dp_outer_new (
        dp_nested_family_inner_code (family, dp_outer_count_bits (k, DP_PICTURE_WORDS_PER_ERROR)),
        k, DP_PICTURE_WORDS_PER_ERROR);
}
