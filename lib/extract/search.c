#include "extract/search.h"

#include "mark/envelope.h"

void
dp_finding_clear (DpFinding *finding)
{
    g_clear_pointer (&finding->message, g_bytes_unref);
    g_clear_pointer (&finding->correction, g_free);
    g_clear_pointer (&finding->location, g_free);
}

static void
free_finding (gpointer finding)
{
    dp_finding_clear (finding);
    g_free (finding);
}

void
dp_search_clear (DpSearch *search)
{
    dp_finding_clear (&search->finding);
    g_clear_slist (&search->kept, free_finding);
    g_clear_error (&search->error);
}

gboolean
dp_search_keep (DpSearch *search)
{
    DpFinding *finding = &search->finding;
    finding->margin_db = MIN (finding->margin_db, DP_MAX_MARGIN_DB);
    if (finding->region.width == 0)
        finding->region = dp_planes_area (search->planes);
    if (!search->wants_all)
        return TRUE;
    search->kept = g_slist_append (search->kept, g_memdup2 (finding, sizeof *finding));
    *finding = (DpFinding){0};
    return FALSE;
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

typedef struct {
    DpSearch *search;
    gsize size;
    GBytes *message;
} Opening;

static gboolean
open_candidate (const guint8 *bits, gpointer data)
{
    Opening *opening = data;
    opening->message = dp_search_open (opening->search, bits, opening->size);
    return opening->message != NULL;
}

GBytes *
dp_search_open_list (DpSearch *search, const DpCode *code, const float *received,
                     const DpDecodeSettings *settings, guint8 *bits, gsize size)
{
    if (!dp_code_has_list_decoder (code) || search->n_failed_lists >= DP_MAX_FAILED_LISTS ||
        search->n_envelopes + DP_MAX_CANDIDATES > DP_ENVELOPES_PER_READER)
        return NULL;
    Opening opening = {search, size, NULL};
    DpListCheck check = {open_candidate, &opening};
    search->n_failed_lists += !dp_code_decode_list (code, received, settings, &check, bits);
    return opening.message;
}

void
dp_search_fail (DpSearch *search, GError *error)
{
    if (search->error)
        g_clear_error (&error);
    else
        search->error = error;
}

gboolean
dp_search_advance (DpSearch *search, double part)
{
    GError *cancelled = NULL;
    if (dp_progress_advance (search->progress, part, &cancelled))
        return TRUE;
    g_clear_error (&search->error);
    search->error = cancelled;
    return FALSE;
}
