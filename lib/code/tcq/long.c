/* These are built like the codes of best.c, with fewer states, and with tunnels wide enough for
 * shorter blocks. Their variables of degree 2 leave a few bits wrong in some blocks, which an outer
 * code mends. The designs are part of the format; see dirtypaper-format-codes(5).
 *
 * The thresholds are fits to frames lost, and no part of the format. docs/codes.md has the counts
 * behind them. */
#include "code/tcq/long.h"

#include "code/nested/outer.h"
#include "code/tcq/tcq-ira.h"

#include <math.h>

#define MIN_BITS 8192
/* This bounds the time that reading takes. */
#define MAX_SAMPLES 270000
/* A longer block lowers the threshold no further. */
#define AMPLE_BITS 90000
/* A short block has about as many wrong bits as a long one. */
#define LEAST_MENDED_WORDS 6
#define MOST_WORDS_PER_ERROR 1024

#define SPACED(edges) .guarded_degree = 2, .spacing = (edges)
#define LIMITS .max_iterations = 200, .patience = 12

typedef struct {
    guint samples_per_bit;
    DpTcqIraDesign design;
    double limit_db, shortness_db; /* the threshold is limit + shortness / sqrt (k) */
} Family;

/* The profiles began as those of "dirtypaper design fit", for 21,000 bits at -4.07 dB, 27,600 at
 * 0.75 dB and 67,600 at 5.37 dB. They were then adjusted by decoding, as the fit does not model
 * the spacing. */
static const Family families[] = {
    {5,
     {.memory = 10,
      .shifts = {0, 0.695F},
      .graph = {.variables = {{2, 430000}, {3, 478000}, {17, 79000}, {100, 13000}},
                .checks = {{1, 620000}, {2, 380000}},
                SPACED (5)},
      .limits = {LIMITS, .damping = 0.34}},
     -4.27,
     39},
    {2,
     {.memory = 8,
      .shifts = {0, 0.5F, 1.33F, 0.82F},
      .graph = {.variables = {{2, 200000}, {3, 785000}, {60, 15000}},
                .checks = {{1, 840000}, {2, 120000}, {4, 40000}},
                SPACED (3)},
      .limits = {LIMITS, .damping = 0.12}},
     0.58,
     42},
    {1,
     {.memory = 8,
      .shifts = {0, 0.5F, 1, 1.5F},
      .graph = {.variables = {{2, 265000}, {3, 735000}},
                .checks = {{1, 530000}, {2, 410000}, {5, 60000}},
                SPACED (3)},
      .limits = {LIMITS}},
     5.16,
     75},
};

static guint
words_per_error (gsize k)
{
    return (guint) MIN ((k - 1) / (16 * LEAST_MENDED_WORDS) + 1, MOST_WORDS_PER_ERROR);
}

static DpCodeInfo
inner_info (const Family *family, gsize k)
{
    gsize inner_k = dp_outer_count_bits (k, words_per_error (k));
    double threshold_db = family->limit_db + family->shortness_db / sqrt (MIN (k, AMPLE_BITS));

    return dp_tcq_ira_info (&family->design, inner_k, family->samples_per_bit * inner_k,
                            threshold_db);
}

gboolean
dp_long_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    const Family *self = &families[family - DP_FAMILY_LONG_FIFTH];

    if (k < MIN_BITS || k > MAX_SAMPLES / self->samples_per_bit)
        return FALSE;
    *info = inner_info (self, k);
    info->k = k;
    return TRUE;
}

DpCode *
dp_long_family_code (DpFamily family, gsize k)
{
    const Family *self = &families[family - DP_FAMILY_LONG_FIFTH];
    DpCodeInfo inner = inner_info (self, k);

    return dp_outer_new (dp_tcq_ira_new (&self->design, inner.k, inner.n, inner.threshold_snr_db),
                         k, words_per_error (k));
}
