#include "extract/search.h"

#include "mark/envelope.h"

void
dp_search_clear (DpSearch *search)
{
    g_clear_pointer (&search->finding.message, g_bytes_unref);
    g_clear_pointer (&search->finding.correction, g_free);
    g_clear_pointer (&search->finding.location, g_free);
    g_clear_error (&search->error);
}

GBytes *
dp_search_open (DpSearch *search, const guint8 *bits, gsize size)
{
    if (search->n_envelopes++ < DP_MAX_ENVELOPES)
        return dp_envelope_open (search->key, bits, size);
    dp_search_fail (search, g_error_new_literal (DP_ERROR, DP_ERROR_LIMIT,
                                                 "the picture has too many patterns that resemble "
                                                 "marks; search a part of it"));
    return NULL;
}

void
dp_search_fail (DpSearch *search, GError *error)
{
    if (search->error)
        g_clear_error (&error);
    else
        search->error = error;
}
