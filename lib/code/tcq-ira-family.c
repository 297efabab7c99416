#include "code/tcq-ira-family.h"

#include "code/tcq-ira.h"

#include <math.h>

#define MIN_BITS 64
#define MAX_BITS 8400000

static const DpTcqIraDesign designs[] = {
    {.memory = 5,
     .shift = 0.65F,
     .graph =
         {{{3, 750000}, {12, 250000}}, {{1, 840000}, {3, 160000}}, .guarded_degree = 3, .reach = 4},
     .max_iterations = 100,
     .patience = 6},
    {.memory = 5,
     .shift = 0.8F,
     .graph =
         {{{3, 900000}, {20, 100000}}, {{1, 325000}, {3, 675000}}, .guarded_degree = 3, .reach = 2},
     .max_iterations = 100,
     .patience = 6},
};

gboolean
dp_tcq_ira_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    if (family >= G_N_ELEMENTS (designs) || k < MIN_BITS || k > MAX_BITS)
        return FALSE;
    gboolean half = family == DP_FAMILY_TCQ_HALF;
    *info = dp_tcq_ira_info (&designs[family], k, k * (half ? 2 : 4),
                             (half ? 1.6 : -2.0) + 28 / sqrt ((double) k));
    return TRUE;
}

DpCode *
dp_tcq_ira_family_code (DpFamily family, gsize k)
{
    DpCodeInfo info;

    if (!dp_tcq_ira_family_info (family, k, &info))
        return NULL;
    return dp_tcq_ira_new (&designs[family], k, info.n, info.threshold_snr_db);
}
