/* Checks the numbers that callers pass in. */
#pragma once

#include "dirtypaper.h"

/* Sets DP_ERROR_INVALID unless @value is from @min to @max. @what is the subject of its text. */
static inline gboolean
dp_check_range (const char *what, double value, double min, double max, GError **error)
{
    if (value >= min && value <= max)
        return TRUE;
    g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "%s must be from %.10g to %.10g, not %.10g",
                 what, min, max, value);
    return FALSE;
}
