#include "code/family.h"

#include "code/catalogue.h"
#include "code/nested/family.h"
#include "code/tcq/family.h"

#include <math.h>

typedef struct {
    const char *scheme;
    gboolean (*info) (DpFamily family, gsize k, DpCodeInfo *info);
    DpCode *(*code) (DpFamily family, gsize k); /* only where info is TRUE */
} Family;

static const Family families[DP_N_FAMILIES] = {
    [DP_FAMILY_TCQ_QUARTER] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_THREE_EIGHTHS] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_HALF] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_FIVE_EIGHTHS] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_THREE_QUARTERS] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_SEVEN_EIGHTHS] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_ONE] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_TCQ_FIVE_QUARTERS] = {"tcq-ira", dp_tcq_ira_family_info, dp_tcq_ira_family_code},
    [DP_FAMILY_NESTED_1] = {"nested-turbo", dp_nested_family_info, dp_nested_family_code},
    [DP_FAMILY_NESTED_1_5] = {"nested-turbo", dp_nested_family_info, dp_nested_family_code},
    [DP_FAMILY_NESTED_2] = {"nested-turbo", dp_nested_family_info, dp_nested_family_code},
    [DP_FAMILY_NESTED_2_5] = {"nested-turbo", dp_nested_family_info, dp_nested_family_code},
    [DP_FAMILY_NESTED_3] = {"nested-turbo", dp_nested_family_info, dp_nested_family_code},
};

const char *
dp_family_scheme (DpFamily family)
{
    return family < DP_N_FAMILIES ? families[family].scheme : NULL;
}

gboolean
dp_family_info (DpFamily family, gsize k, DpCodeInfo *info)
{
    return dp_family_scheme (family) && families[family].info (family, k, info);
}

DpCode *
dp_family_code (DpFamily family, gsize k)
{
    DpCodeInfo info;
    return dp_family_info (family, k, &info) ? families[family].code (family, k) : NULL;
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, G_GNUC_UNUSED gsize n)
{
    return dp_family_code (*(const DpFamily *) entry->design, k);
}

const DpCatalogueEntry dp_family_entries[] = {
    {"picture-quarter", "TCQ, IRA; what pictures use, at any length", 4096, 16384, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_QUARTER}},
    {"picture-three-eighths", "TCQ, IRA; what pictures use, at any length", 3072, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_THREE_EIGHTHS}},
    {"picture-half", "TCQ, IRA; what pictures use, at any length", 4096, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_HALF}},
    {"picture-five-eighths", "TCQ, IRA; what pictures use, at any length", 5120, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_FIVE_EIGHTHS}},
    {"picture-three-quarters", "TCQ, IRA; what pictures use, at any length", 6144, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_THREE_QUARTERS}},
    {"picture-seven-eighths", "TCQ, IRA; what pictures use, at any length", 7168, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_SEVEN_EIGHTHS}},
    {"picture-one", "TCQ, IRA; what pictures use, at any length", 8192, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_ONE}},
    {"picture-five-quarters", "TCQ, IRA; what pictures use, at any length", 10240, 8192, NAN, build,
     &(const DpFamily){DP_FAMILY_TCQ_FIVE_QUARTERS}},
    {"picture-nested-1", "nested turbo; what pictures use, at any length", 32768, 32768, NAN, build,
     &(const DpFamily){DP_FAMILY_NESTED_1}},
    {"picture-nested-1.5", "nested turbo; what pictures use, at any length", 49152, 32768, NAN,
     build, &(const DpFamily){DP_FAMILY_NESTED_1_5}},
    {"picture-nested-2", "nested turbo; what pictures use, at any length", 65536, 32768, NAN, build,
     &(const DpFamily){DP_FAMILY_NESTED_2}},
    {"picture-nested-2.5", "nested turbo; what pictures use, at any length", 81920, 32768, NAN,
     build, &(const DpFamily){DP_FAMILY_NESTED_2_5}},
    {"picture-nested-3", "nested turbo; what pictures use, at any length", 98304, 32768, NAN, build,
     &(const DpFamily){DP_FAMILY_NESTED_3}},
    {0},
};
