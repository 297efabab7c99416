/* The codes that pictures use: for each family, one code for every number of bits in a range. A
 * mark's header holds the family's number, so numbers and constructions are part of the format. */
#pragma once

#include "code/code.h"

typedef enum {
    DP_FAMILY_TCQ_QUARTER = 0, /* TCQ and IRA, by bits per sample */
    DP_FAMILY_TCQ_THREE_EIGHTHS = 1,
    DP_FAMILY_TCQ_HALF = 2,
    DP_FAMILY_TCQ_FIVE_EIGHTHS = 3,
    DP_FAMILY_TCQ_THREE_QUARTERS = 4,
    DP_FAMILY_TCQ_SEVEN_EIGHTHS = 5,
    DP_FAMILY_TCQ_ONE = 6,
    DP_FAMILY_TCQ_FIVE_QUARTERS = 7,
    DP_FAMILY_NESTED_1 = 8, /* nested turbo codes at 1 bit per sample, and up in halves */
    DP_FAMILY_NESTED_1_5 = 9,
    DP_FAMILY_NESTED_2 = 10,
    DP_FAMILY_NESTED_2_5 = 11,
    DP_FAMILY_NESTED_3 = 12,
    DP_FAMILY_LONG_FIFTH = 13, /* TCQ of many states and IRA, for kilobytes; since format 2 */
    DP_FAMILY_LONG_HALF = 14,
    DP_FAMILY_LONG_ONE = 15,
    DP_N_FAMILIES
} DpFamily;

static inline gboolean
dp_family_is_long (DpFamily family)
{
    return family >= DP_FAMILY_LONG_FIFTH && family < DP_N_FAMILIES;
}

/* Returns "tcq-ira" or "nested-turbo", or NULL for a number that is not in use. */
const char *dp_family_scheme (DpFamily family);
/* Describes the code that dp_family_code would give, without building it. Returns FALSE if the
 * family has no code for @k bits. */
gboolean dp_family_info (DpFamily family, gsize k, DpCodeInfo *info);
DpCode *dp_family_code (DpFamily family, gsize k);
