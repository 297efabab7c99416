/* The TCQ+IRA codes that pictures use; see code/family.h. */
#pragma once

#include "code/family.h"

gboolean dp_tcq_ira_family_info (DpFamily family, gsize k, DpCodeInfo *info);
/* Builds the code that @info describes, which comes from the function above. */
DpCode *dp_tcq_ira_family_code (DpFamily family, const DpCodeInfo *info);
