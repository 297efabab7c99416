/* The designs came from a search by real decoding, and are part of the format; see
 * dirtypaper-format-codes(5). A short block wants few states, because the quantizer's path must be
 * found along with the message. More than 32 would gain 0.05 dB for a third more time. Above half a
 * bit per sample two codebooks nearly fill the integers, which is too coarse a grid: four gain
 * 0.3 dB at 5/8 and 0.6 dB at 3/4.
 *
 * The thresholds are fits to frames lost at many lengths, and no part of the format. To check one:
 *
 *     dirtypaper sim --code picture-half --bits 400 --snr 2.65 --errors 100 */
#include "code/tcq/family.h"

#include "code/tcq/tcq-ira.h"

#include <math.h>

#define MAX_BITS 8400000
#define MAX_ROWS 3
/* A longer block lowers the threshold no further. */
#define AMPLE_BITS 65536
#define MAX_ITERATIONS 150

typedef struct {
    guint least_k;
    guint memory;
    float shifts[3]; /* of codebooks 1 to 3 */
    DpStrataDesign strata;
    double limit_db, shortness_db; /* the threshold is limit + shortness / sqrt (k) */
} Row;

static const guint eighths_per_sample[] = {2, 3, 4, 5, 6, 7, 8, 10};

static const Row rows[][MAX_ROWS] = {
    [DP_FAMILY_TCQ_QUARTER] = {{64, 3, {0.78F}, {32, 40, 4}, -2.18, 23.2},
                               {800, 4, {0.8F}, {16, 120, 12}, -2.45, 27.4},
                               {8000, 5, {0.8F}, {23, 120, 20}, -2.68, 37.6}},
    [DP_FAMILY_TCQ_THREE_EIGHTHS] = {{64, 3, {0.81F}, {0, 0, 5}, -0.2, 23.2},
                                     {800, 4, {0.825F}, {10, 50, 8}, -0.5, 29.3},
                                     {8000, 5, {0.84F}, {6, 135, 20}, -0.64, 34.6}},
    [DP_FAMILY_TCQ_HALF] = {{64, 3, {0.83F}, {0, 0, 3}, 1.4, 24.9},
                            {1000, 4, {0.85F}, {8, 14, 6}, 1.07, 35.1},
                            {10000, 5, {0.845F}, {2, 60, 7}, 1, 39.2}},
    [DP_FAMILY_TCQ_FIVE_EIGHTHS] = {{64, 3, {0.58F, 1.32F, 0.85F}, {57, 15, 5}, 2.8, 27},
                                    {800, 4, {0.5F, 1.3F, 0.75F}, {45, 29, 6}, 2.31, 36.2},
                                    {6000, 5, {0.75F, 0.44F, 1.31F}, {19, 32, 7}, 2.2, 42}},
    [DP_FAMILY_TCQ_THREE_QUARTERS] = {{64, 3, {0.52F, 1.3F, 0.81F}, {0, 0, 5}, 3.82, 28},
                                      {800, 4, {0.48F, 1.31F, 0.79F}, {13, 25, 7}, 3.53, 35.6},
                                      {6000, 5, {0.52F, 1.33F, 0.82F}, {11, 38, 6}, 3.46, 40.5}},
    [DP_FAMILY_TCQ_SEVEN_EIGHTHS] = {{64, 3, {0.52F, 1.37F, 0.87F}, {0, 0, 5}, 4.92, 27.2},
                                     {800, 4, {0.49F, 1.36F, 0.83F}, {8, 22, 5}, 4.69, 33.3},
                                     {6000, 5, {0.53F, 1.37F, 0.86F}, {8, 32, 6}, 4.62, 38}},
    [DP_FAMILY_TCQ_ONE] = {{64, 3, {0.51F, 1.43F, 0.94F}, {0, 0, 6}, 5.95, 28.2},
                           {800, 4, {0.48F, 1.4F, 0.86F}, {5, 18, 4}, 5.68, 35},
                           {6000, 5, {0.5F, 1.39F, 0.88F}, {6, 20, 5}, 5.68, 34.5}},
    [DP_FAMILY_TCQ_FIVE_QUARTERS] = {{64, 3, {0.5F, 1.45F, 0.96F}, {0, 0, 6}, 8.08, 28.4},
                                     {800, 4, {0.5F, 1.44F, 0.93F}, {0, 0, 5}, 7.72, 35},
                                     {6000, 5, {0.5F, 1.44F, 0.93F}, {0, 0, 5}, 7.68, 37}},
};

/* Returns NULL if the family has no code for @k bits. */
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
    return (DpTcqIraDesign){
        .memory = row->memory,
        .shifts = {0, row->shifts[0], row->shifts[1], row->shifts[2]},
        .strata = &row->strata,
        .limits = {.max_iterations = MAX_ITERATIONS, .patience = choose_patience (k)}};
}

gboolean
dp_tcq_ira_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    const Row *row = find_row (family, k);

    if (!row)
        return FALSE;
    DpTcqIraDesign design = design_of (row, k);
    gsize eighths = eighths_per_sample[family];
    *info = dp_tcq_ira_info (&design, k, (8 * k + eighths - 1) / eighths,
                             row->limit_db + row->shortness_db / sqrt (MIN (k, AMPLE_BITS)));
    return TRUE;
}

DpCode *
dp_tcq_ira_family_code (DpFamily family, const DpCodeInfo *info)
{
    DpTcqIraDesign design = design_of (find_row (family, info->k), info->k);
    return dp_tcq_ira_new (&design, info->k, info->n, info->threshold_snr_db);
}
