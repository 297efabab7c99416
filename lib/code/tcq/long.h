/* The TCQ+IRA codes that pictures use for kilobytes; see code/family.h. */
#pragma once

#include "code/family.h"

gboolean dp_long_family_info (DpFamily family, gsize k, DpCodeInfo *info);
/* The family has a code for @k bits. */
DpCode *dp_long_family_code (DpFamily family, gsize k);
