/* The nested turbo codes that pictures use; see code/family.h. */
#pragma once

#include "code/family.h"

gboolean dp_nested_family_info (DpFamily family, gsize k, DpCodeInfo *info);
DpCode *dp_nested_family_code (DpFamily family, gsize k);
/* Builds the nested turbo code alone, without the outer code. */
DpCode *dp_nested_family_inner_code (DpFamily family, gsize k);
