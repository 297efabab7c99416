/* The designs came from a search by real decoding, and are part of the format; see
 * dirtypaper-format-codes(5). A short block wants few states, because the quantizer's path must be
 * found along with the message. More than 32 would gain 0.05 dB for a third more time.
 *
 * The thresholds are fits to frames lost at many lengths, and no part of the format. To check one:
 *
 *     dirtypaper sim --code picture-half --bits 400 --snr 2.65 --errors 100 */
#include "code/tcq-ira-family.h"

#include "code/tcq-ira.h"

#include <math.h>

#define MAX_BITS 8400000
#define MAX_ROWS 3
/* A longer block lowers the threshold no further. */
#define AMPLE_BITS 65536
#define MAX_ITERATIONS 150

typedef struct {
    guint least_k;
    guint memory;
    float shift;
    DpStrataDesign strata;
    double limit_db, shortness_db; /* the threshold is limit + shortness / sqrt (k) */
} Row;

static const Row rows[][MAX_ROWS] = {
    [DP_FAMILY_TCQ_QUARTER] = {{64, 3, 0.78F, {32, 40, 4}, -2.18, 23.2},
                               {800, 4, 0.8F, {16, 120, 12}, -2.45, 27.4},
                               {8000, 5, 0.8F, {23, 120, 20}, -2.68, 37.6}},
    [DP_FAMILY_TCQ_THREE_EIGHTHS] = {{64, 3, 0.81F, {0, 0, 5}, -0.2, 23.2},
                                     {800, 4, 0.825F, {10, 50, 8}, -0.5, 29.3},
                                     {8000, 5, 0.84F, {6, 135, 20}, -0.64, 34.6}},
    [DP_FAMILY_TCQ_HALF] = {{64, 3, 0.83F, {0, 0, 3}, 1.4, 24.9},
                            {1000, 4, 0.85F, {8, 14, 6}, 1.07, 35.1},
                            {10000, 5, 0.845F, {2, 60, 7}, 1, 39.2}},
    [DP_FAMILY_TCQ_FIVE_EIGHTHS] = {{64, 4, 0.845F, {0, 0, 4}, 2.94, 26.6},
                                    {800, 5, 0.86F, {15, 9, 5}, 2.63, 31.5}},
    [DP_FAMILY_TCQ_THREE_QUARTERS] = {{64, 4, 0.86F, {0, 0, 7}, 4.52, 28.6},
                                      {800, 5, 0.865F, {15, 9, 7}, 4.13, 35.4}},
};

/* NULL if the family has no code for @k bits. */
static const Row *
find_row (DpFamily family, gsize k)
{
    g_assert (family < G_N_ELEMENTS (rows));
    for (guint i = MAX_ROWS; i-- > 0 && k <= MAX_BITS;)
        if (rows[family][i].least_k && k >= rows[family][i].least_k)
            return &rows[family][i];
    return NULL;
}

/* A short block's decoder often wanders before it finds the codeword, and its iterations are cheap.
 * A long one that stalls is lost. */
static guint
choose_patience (gsize k)
{
    if (k < 1000)
        return 30;
    return k < 8000 ? 12 : 6;
}

static DpTcqIraDesign
design_of (const Row *row, gsize k)
{
    return (DpTcqIraDesign){.memory = row->memory,
                            .shift = row->shift,
                            .strata = &row->strata,
                            .max_iterations = MAX_ITERATIONS,
                            .patience = choose_patience (k)};
}

gboolean
dp_tcq_ira_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    const Row *row = find_row (family, k);

    if (!row)
        return FALSE;
    DpTcqIraDesign design = design_of (row, k);
    gsize eighths = 2 + family - DP_FAMILY_TCQ_QUARTER;
    *info = dp_tcq_ira_info (&design, k, (8 * k + eighths - 1) / eighths,
                             row->limit_db + row->shortness_db / sqrt (MIN (k, AMPLE_BITS)));
    return TRUE;
}

DpCode *
dp_tcq_ira_family_code (DpFamily family, gsize k)
{
    DpCodeInfo info;

    if (!dp_tcq_ira_family_info (family, k, &info))
        return NULL;
    DpTcqIraDesign design = design_of (find_row (family, k), k);
    return dp_tcq_ira_new (&design, k, info.n, info.threshold_snr_db);
}
