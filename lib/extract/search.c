#include "extract/search.h"

#include "mark/envelope.h"

GBytes *
dp_search_open (DpSearch *search, const guint8 *bits, gsize size)
{
    if (g_atomic_int_add (&search->n_envelopes, 1) >= DP_MAX_ENVELOPES)
        return NULL;
    return dp_envelope_open (search->key, bits, size);
}

const DpPlane *
dp_search_luma (DpSearch *search)
{
    if (!search->luma)
        search->luma = search->own_luma = dp_image_luma (search->image);
    return search->luma;
}

void
dp_search_end (DpSearch *search)
{
    if (search->own_luma)
        search->luma = NULL;
    g_clear_pointer (&search->own_luma, dp_plane_free);
    g_clear_pointer (&search->spectrum, dp_plane_free);
}

void
dp_finding_clear (DpFinding *finding)
{
    g_clear_pointer (&finding->message, g_bytes_unref);
    g_free (finding->correction);
    g_free (finding->detail);
    *finding = (DpFinding){0};
}
