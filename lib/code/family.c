#include "code/family.h"

#include "code/catalogue.h"
#include "code/nested/family.h"
#include "code/tcq/family.h"
#include "code/tcq/long.h"

#include <math.h>

const char *
dp_family_scheme (DpFamily family)
{
    if (family < DP_FAMILY_NESTED_1 || dp_family_is_long (family))
        return "tcq-ira";
    return family <= DP_FAMILY_NESTED_3 ? "nested-turbo" : NULL;
}

gboolean
dp_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    if (family < DP_FAMILY_NESTED_1)
        return dp_tcq_ira_family_info (family, k, info);
    if (dp_family_is_long (family))
        return dp_long_family_info (family, k, info);
    return family <= DP_FAMILY_NESTED_3 && dp_nested_family_info (family, k, info);
}

DpCode *
dp_family_code (DpFamily family, gsize k)
{
    DpCodeInfo info;

    if (!dp_family_info (family, k, &info))
        return NULL;
    if (dp_family_is_long (family))
        return dp_long_family_code (family, k);
    return family < DP_FAMILY_NESTED_1 ? dp_tcq_ira_family_code (family, &info)
                                       : dp_nested_family_code (family, k);
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, G_GNUC_UNUSED gsize n)
{
    return dp_family_code (*(const DpFamily *) entry->design, k);
}

#define TCQ "TCQ, IRA; what pictures use, at any length"
#define LONG "TCQ of many states, IRA; what pictures use for kilobytes"
#define NESTED "nested turbo; what pictures use, at any length"
/* clang-format off */
#define FAMILY(number) NAN, build, &(const DpFamily){number}
/* clang-format on */

const DpCatalogueEntry dp_family_entries[] = {
    {"picture-quarter", TCQ, 4096, 16384, FAMILY (DP_FAMILY_TCQ_QUARTER)},
    {"picture-three-eighths", TCQ, 3072, 8192, FAMILY (DP_FAMILY_TCQ_THREE_EIGHTHS)},
    {"picture-half", TCQ, 4096, 8192, FAMILY (DP_FAMILY_TCQ_HALF)},
    {"picture-five-eighths", TCQ, 5120, 8192, FAMILY (DP_FAMILY_TCQ_FIVE_EIGHTHS)},
    {"picture-three-quarters", TCQ, 6144, 8192, FAMILY (DP_FAMILY_TCQ_THREE_QUARTERS)},
    {"picture-seven-eighths", TCQ, 7168, 8192, FAMILY (DP_FAMILY_TCQ_SEVEN_EIGHTHS)},
    {"picture-one", TCQ, 8192, 8192, FAMILY (DP_FAMILY_TCQ_ONE)},
    {"picture-five-quarters", TCQ, 10240, 8192, FAMILY (DP_FAMILY_TCQ_FIVE_QUARTERS)},
    {"picture-nested-1", NESTED, 32768, 32768, FAMILY (DP_FAMILY_NESTED_1)},
    {"picture-nested-1.5", NESTED, 49152, 32768, FAMILY (DP_FAMILY_NESTED_1_5)},
    {"picture-nested-2", NESTED, 65536, 32768, FAMILY (DP_FAMILY_NESTED_2)},
    {"picture-nested-2.5", NESTED, 81920, 32768, FAMILY (DP_FAMILY_NESTED_2_5)},
    {"picture-nested-3", NESTED, 98304, 32768, FAMILY (DP_FAMILY_NESTED_3)},
    {"picture-long-fifth", LONG, 16384, 81920, FAMILY (DP_FAMILY_LONG_FIFTH)},
    {"picture-long-half", LONG, 32768, 65536, FAMILY (DP_FAMILY_LONG_HALF)},
    {"picture-long-one", LONG, 65536, 65536, FAMILY (DP_FAMILY_LONG_ONE)},
    {0},
};
