/* dirtypaper trace: names the copies that a found picture was made from. */
#include "collection.h"
#include "commands.h"
#include "embed/manifest.h"
#include "embed/order.h"
#include "kit/input.h"
#include "kit/output.h"
#include "kit/progress.h"
#include "kit/record.h"
#include "picture.h"
#include "trace/page.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *found, *manifest, *encoding, *html;
    gboolean force, json, verbose;
    guint64 max_pixels;
    const char *const *copies;
    guint n_copies;
} Search;

static char **
list_manifest (const Search *search, GStrvBuilder *inputs, GError **error)
{
    g_autoptr (GArray) orders = manifest_read (search->manifest, search->encoding, NULL, error);
    if (!orders)
        return NULL;
    char **copies = g_new0 (char *, orders->len + 1);
    g_strv_builder_add (inputs, search->manifest);
    for (guint i = 0; i < orders->len; i++) {
        copies[i] = g_strdup (g_array_index (orders, Order, i).output);
        g_strv_builder_add (inputs, g_array_index (orders, Order, i).input);
    }
    return copies;
}

/* Adds the other files that must not be overwritten to @inputs. */
static char **
list_copies (const Search *search, const char *const *operands, GStrvBuilder *inputs,
             GError **error)
{
    if (!search->manifest == !operands[0]) {
        fail (error, "give the copies after the found picture, or --manifest FILE%s",
              operands[0] ? ", but not both" : "");
        return NULL;
    }
    if (search->manifest)
        return list_manifest (search, inputs, error);
    g_autoptr (Collection) copies =
        collection_new (operands, g_strv_length ((char **) operands), NULL, search->verbose, error);
    return copies ? g_strdupv (copies->paths) : NULL;
}

static gboolean
check_page (const Search *search, GStrvBuilder *builder, GError **error)
{
    if (!search->html)
        return TRUE;
    if (strcmp (search->html, "-") == 0)
        return fail (error, "--html takes a file, as the names go to standard output");
    g_strv_builder_add (builder, search->found);
    for (guint i = 0; i < search->n_copies; i++)
        g_strv_builder_add (builder, search->copies[i]);
    g_auto (GStrv) inputs = g_strv_builder_end (builder);
    return output_check (search->html, search->force, (const char *const *) inputs, error);
}

/* A copy that cannot be read ends the search, since it may be the one that leaked. */
static gboolean
add_copies (const Search *search, DpTracer *tracer, GError **error)
{
    g_autoptr (Progress) progress = progress_new ("trace", 0, search->n_copies);
    for (const char *const *path = search->copies; *path; path++) {
        g_autoptr (DpImage) copy = picture_load (*path, search->max_pixels, FALSE, error);
        if (!copy)
            return FALSE;
        if (!dp_tracer_add (tracer, copy, error)) {
            g_prefix_error (error, "%s: ", input_name (*path));
            return FALSE;
        }
        progress_step (progress);
    }
    dp_tracer_finish (tracer);
    return TRUE;
}

static DpTracer *
run_tracer (const Search *search, GError **error)
{
    g_autoptr (DpImage) found = picture_load (search->found, search->max_pixels, TRUE, error);
    if (!found)
        return NULL;
    if (dp_image_get_warning (found))
        note ("%s: warning: %s", input_name (search->found), dp_image_get_warning (found));
    g_autoptr (DpTracer) tracer = dp_tracer_new (found, error);
    if (!tracer)
        g_prefix_error (error, "%s: ", input_name (search->found));
    return tracer && add_copies (search, tracer, error) ? g_steal_pointer (&tracer) : NULL;
}

static void
report_copy (const Search *search, const DpTracer *tracer, guint index)
{
    const char *path = search->copies[index];
    gboolean is_named = dp_tracer_is_named (tracer, index);
    double score = dp_tracer_get_score (tracer, index);
    if (search->json) {
        g_autoptr (JsonObject) line = json_object_new ();
        record_set_text (line, "file", search->found);
        record_set_text (line, "copy", path);
        json_object_set_boolean_member (line, "named", is_named);
        record_set_rounded (line, "score", score, 2);
        record_set_rounded (line, "threshold", dp_tracer_get_threshold (tracer), 2);
        record_set_rounded (line, "share", dp_tracer_get_share (tracer, index), 3);
        record_set_rounded (line, "area", dp_tracer_get_area (tracer, index), 3);
        record_print (line);
        return;
    }
    if (is_named) {
        g_autofree char *safe = escape_controls (path, strlen (path), FALSE);
        print_result ("%s\n", safe);
    }
    if (isnan (score) && search->verbose)
        note ("%s: no score", path);
    else if (is_named || search->verbose)
        note ("%s: score %.1f, share %.2f", path, score, dp_tracer_get_share (tracer, index));
}

static Status
report (const Search *search, const DpTracer *tracer)
{
    guint n_named = 0, n_scored = 0, n_lined_up = 0;
    double best_unnamed = -INFINITY;
    for (guint i = 0; i < search->n_copies; i++) {
        report_copy (search, tracer, i);
        n_lined_up += dp_tracer_get_area (tracer, i) > 0;
        n_scored += !isnan (dp_tracer_get_score (tracer, i));
        if (dp_tracer_is_named (tracer, i))
            n_named++;
        else
            best_unnamed = fmax (best_unnamed, dp_tracer_get_score (tracer, i));
    }
    const char *name = input_name (search->found);
    g_autofree char *others =
        n_scored > n_named ? g_strdup_printf (" The best score below it is %.1f.", best_unnamed)
                           : g_strdup ("");
    if (n_lined_up == 0)
        note ("%s: it lines up with none of the copies, so none is named", name);
    else if (n_scored == 0)
        note ("%s: a copy can only be told from other copies of its picture. Give at least two "
              "that differ.",
              name);
    else
        note ("%s: %u of %u compared copies named. This is a statistical test: its threshold of "
              "%.1f allows one false naming in a million searches.%s",
              name, n_named, n_scored, dp_tracer_get_threshold (tracer), others);
    return n_named > 0 ? STATUS_DONE : STATUS_NO;
}

static gboolean
write_page (const Search *search, const DpTracer *tracer, const char *command, GError **error)
{
    g_autoptr (GString) page =
        trace_page_new (tracer, input_name (search->found), search->copies, command, error);
    return page && output_write (search->html, page->str, page->len, search->force, error);
}

Status
command_trace (char **argv, GError **error)
{
    Search search = {0};
    g_autofree char *command = command_line_quote (argv);
    g_autoptr (CommandLine) line = command_line_new (
        "FOUND COPY...",
        "Prints the name of each copy that FOUND was made from, even from a scrap, or from copies\n"
        "that were averaged. It needs no key. This is a statistical test, which names an innocent\n"
        "copy in at most one of a million searches. A COPY may be a folder.",
        "Examples:\n  dirtypaper trace leak.jpg copies/\n"
        "  dirtypaper trace --manifest recipients.csv --html leak.html leak.jpg");
    option_text (line, "manifest", 0, "FILE", &search.manifest,
                 "Take the copies from the outputs of embed's manifest");
    option_text (line, "encoding", 0, "NAME", &search.encoding, "The manifest's character set");
    option_text (line, "html", 0, "FILE", &search.html,
                 "Write a page with the scores, and where the copies match");
    option_flag (line, "force", 0, &search.force, "Replace the page if it exists");
    option_flag (line, "json", 0, &search.json, "Print a line of JSON for each copy");
    option_flag (line, "verbose", 'v', &search.verbose, "Report every copy's score");
    option_max_pixels (line, &search.max_pixels);
    const char *const *operands = command_line_parse (line, argv, 1, G_MAXUINT, error);
    if (!operands)
        return STATUS_TROUBLE;

    g_autoptr (GStrvBuilder) inputs = g_strv_builder_new ();
    g_auto (GStrv) copies = list_copies (&search, operands + 1, inputs, error);
    if (!copies)
        return STATUS_TROUBLE;
    search.found = operands[0];
    search.copies = (const char *const *) copies;
    search.n_copies = g_strv_length (copies);
    if (!check_page (&search, inputs, error))
        return STATUS_TROUBLE;
    g_autoptr (DpTracer) tracer = run_tracer (&search, error);
    if (!tracer || (search.html && !write_page (&search, tracer, command, error)))
        return STATUS_TROUBLE;
    return report (&search, tracer);
}
