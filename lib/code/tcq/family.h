/* The TCQ+IRA codes that pictures use; see family.h. */
#pragma once

#include "code/family.h"

gboolean dp_tcq_ira_family_info (DpFamily family, gsize k, DpCodeInfo *info);
DpCode *dp_tcq_ira_family_code (DpFamily family, gsize k);
