#include "trace/page.h"

#include "kit/console.h"
#include "report/markup.h"
#include "report/page.h"
#include "report/table.h"

#include <math.h>
#include <string.h>

typedef struct {
    guint index;
    double score;
} Rank;

static int
compare_ranks (gconstpointer a, gconstpointer b)
{
    const Rank *first = a, *second = b;
    return (first->score < second->score) - (first->score > second->score);
}

/* Copies that have no score come last, and of those, first the ones that were lined up. */
static GArray *
rank_copies (const DpTracer *tracer, const char *const *copies)
{
    GArray *ranks = g_array_new (FALSE, FALSE, sizeof (Rank));
    for (guint i = 0; copies[i]; i++) {
        Rank rank = {i, dp_tracer_get_score (tracer, i)};
        if (isnan (rank.score))
            rank.score = dp_tracer_get_area (tracer, i) > 0 ? -G_MAXDOUBLE : -INFINITY;
        g_array_append_val (ranks, rank);
    }
    g_array_sort (ranks, compare_ranks);
    return ranks;
}

static char *
spell_name (const char *name)
{
    return escape_controls (name, strlen (name), FALSE);
}

/* Takes @drawn, which is NULL after an error. */
static gboolean
append_card (GString *page, const char *name, DpImage *drawn, const char *caption, GError **error)
{
    g_autoptr (DpImage) image = drawn;
    g_autoptr (GBytes) file = image ? dp_image_encode (image, DP_FORMAT_JPEG, 88, error) : NULL;
    if (!file)
        return FALSE;
    g_autofree char *title = spell_name (name);
    g_autofree char *data =
        g_base64_encode (g_bytes_get_data (file, NULL), g_bytes_get_size (file));
    markup_append (page,
                   "<div class='card'><h3>%s</h3><img alt='%s' src='data:image/jpeg;base64,%s'>"
                   "<p>%s</p></div>\n",
                   title, caption, data, caption);
    return TRUE;
}

static gboolean
append_pictures (GString *page, const DpTracer *tracer, const char *found,
                 const char *const *copies, const GArray *ranks, GError **error)
{
    guint best = g_array_index (ranks, Rank, 0).index;
    if (!(dp_tracer_get_area (tracer, best) > 0))
        return TRUE;
    page_start_section (page, "Where it matches",
                        "The found picture is laid over the original. Each named copy is tinted "
                        "where the found picture holds its mark.",
                        2);
    g_autofree char *covers = g_strdup_printf ("The found picture covers %.0f%% of the original.",
                                               100 * dp_tracer_get_area (tracer, best));
    if (!append_card (page, found, dp_tracer_draw_overlay (tracer, best, error), covers, error))
        return FALSE;
    for (guint i = 0; i < ranks->len; i++) {
        const Rank *rank = &g_array_index (ranks, Rank, i);
        if (!dp_tracer_is_named (tracer, rank->index))
            continue;
        g_autofree char *caption =
            g_strdup_printf ("Score %.1f. The found picture holds %.0f%% of this copy's own mark.",
                             rank->score, 100 * dp_tracer_get_share (tracer, rank->index));
        if (!append_card (page, copies[rank->index],
                          dp_tracer_draw_match (tracer, rank->index, error), caption, error))
            return FALSE;
    }
    page_end_section (page);
    return TRUE;
}

static void
append_scores (GString *page, const DpTracer *tracer, const char *const *copies,
               const GArray *ranks)
{
    g_autofree char *title = g_strdup_printf ("Threshold: %.2f", dp_tracer_get_threshold (tracer));
    g_autoptr (Table) table = table_new (
        title, "A copy has no score if it shows another picture, or is the only copy of its own.");
    table_start_row (table);
    for (const char *const *name = (const char *[]){"Copy", "Score", "Share", "Named", NULL}; *name;
         name++)
        table_add (table, "%s", *name);
    for (guint i = 0; i < ranks->len; i++) {
        guint index = g_array_index (ranks, Rank, i).index;
        g_autofree char *name = spell_name (copies[index]);
        table_start_row (table);
        table_add (table, "%s", name);
        table_add_number (table, dp_tracer_get_score (tracer, index), 1);
        table_add_number (table, dp_tracer_get_share (tracer, index), 2);
        table_add (table, "%s", dp_tracer_is_named (tracer, index) ? "yes" : "no");
    }
    page_start_section (page, "Scores",
                        "This is a statistical test. A score is in standard deviations of an "
                        "innocent copy's, and the threshold allows one false naming in a million "
                        "searches. It names a file, not a person: whoever holds the copies can "
                        "leak any of them.",
                        1);
    table_append_html (table, page);
    page_end_section (page);
}

GString *
trace_page_new (const DpTracer *tracer, const char *found, const char *const *copies,
                const char *command, GError **error)
{
    g_autoptr (GArray) ranks = rank_copies (tracer, copies);
    guint n_named = 0;
    for (guint i = 0; i < ranks->len; i++)
        n_named += dp_tracer_is_named (tracer, i);
    g_autofree char *name = spell_name (found), *safe_command = spell_name (command);
    g_autofree char *summary = g_strdup_printf ("%s: %u of %u %s named.", name, n_named, ranks->len,
                                                ranks->len == 1 ? "copy" : "copies");
    g_autoptr (GString) page = page_new ("Trace of a found picture", summary, safe_command);
    if (!append_pictures (page, tracer, found, copies, ranks, error))
        return NULL;
    append_scores (page, tracer, copies, ranks);
    page_end (page);
    return g_steal_pointer (&page);
}
