/* What an error of DP_ERROR holds besides its text. */
#pragma once

#include "dirtypaper.h"

typedef struct {
    guint remedies; /* of DpRemedy */
    gsize capacity;
    const char *preset; /* a static string */
    guint64 needed;
} DpErrorDetails;

/* Gives @details to the error of DP_ERROR that was just set, unless @error is NULL. */
void dp_error_detail (GError **error, DpErrorDetails details);
