#include "embed/marker.h"

#include "advice.h"
#include "collection.h"
#include "embed/canvases.h"
#include "ending.h"
#include "kit/input.h"
#include "kit/output.h"
#include "picture.h"

#include <string.h>

typedef struct {
    const Marking *marking;
    const Job *job;
    Canvases *canvases;
    gboolean is_resumed;
    gboolean write_failed; /* as on a full disk, which interrupts a run as a signal does */
    guint counts[STATUS_TROUBLE + 1], n_skipped;
    gboolean explained[N_PRESETS];
} Run;

static const Order *
get_order (const Run *run, guint64 index)
{
    return &g_array_index (run->marking->orders, Order, index);
}

static gboolean
check_outputs (const Run *run, const Order *order, GError **error)
{
    const Marking *marking = run->marking;
    const char *inputs[] = {order->input, marking->source_path, NULL};
    /* An interruption can come between a file and its line in the journal. */
    gboolean may_exist = marking->force || run->is_resumed;
    /* Only a single pair of arguments can be swapped. */
    return output_check_order (order->input, order->output, may_exist || marking->is_batch,
                               error) &&
           (!marking->is_batch || output_make_parents (order->output, error)) &&
           keyring_check_output (marking->keyring, order->output, may_exist, inputs, error) &&
           (!marking->difference_path ||
            keyring_check_output (marking->keyring, marking->difference_path, marking->force,
                                  inputs, error));
}

/* An output that is the input itself is a mistake, and no finished work. */
static gboolean
is_skipped (const Marking *marking, const Order *order)
{
    if (!marking->skip_existing || !output_exists (order->output))
        return FALSE;
    g_autofree char *input = resolve_path (order->input), *output = resolve_path (order->output);
    return strcmp (input, output) != 0;
}

static gboolean
make_copy (const Run *run, guint64 index, guint n_threads, Copy *copy, GError **error)
{
    Recipe recipe = run->marking->recipe;
    recipe.format = get_order (run, index)->format;
    g_autoptr (DpEmbedOptions) options = recipe_to_options (&recipe, n_threads, error);
    if (!options)
        return FALSE;
    dp_embed_options_set_progress (options, progress_hear, job_get_progress (run->job));
    if (canvases_mark (run->canvases, (guint) index, options, copy, error))
        return TRUE;
    advice_append (error);
    return FALSE;
}

static gboolean
write_difference (const Marking *marking, const Copy *copy, GError **error)
{
    const char *path = marking->difference_path;
    DpFormat format;
    if (!picture_choose_format (NULL, path, &format, error))
        return FALSE;
    g_autoptr (DpImage) difference =
        dp_image_new_rgb_difference (copy->original, dp_mark_get_image (copy->mark), error);
    return difference && picture_save (difference, path, format, 0, marking->force, error);
}

static void
describe_mark (JsonObject *record, const Order *order, const Copy *copy)
{
    const DpMark *mark = copy->mark;
    json_object_set_int_member (record, "bytes", (gint64) g_bytes_get_size (order->message));
    record_set_rounded (record, "psnr_db", dp_mark_get_psnr_db (mark), 2);
    record_set_rounded (record, "rgb_psnr_db", copy->rgb_psnr_db, 2);
    record_set_text (record, "scheme", dp_mark_get_scheme (mark));
    record_set_text (record, "layout", dp_mark_get_layout (mark));
    g_autofree char *layers = g_strjoinv ("+", (char **) dp_mark_get_layers (mark));
    record_set_text (record, "layers", layers);
    record_set_text (record, "survives", dp_mark_get_survives (mark));
    record_set_rounded (record, "margin_db", dp_mark_get_margin_db (mark), 1);
    g_autofree char *notes = g_strjoinv ("; ", (char **) dp_mark_get_notes (mark));
    if (*notes)
        record_set_text (record, "notes", notes);
}

static gboolean
carry_out (Run *run, guint64 index, guint n_threads, JsonObject *record, GError **error)
{
    const Order *order = get_order (run, index);
    const Marking *marking = run->marking;
    if (is_skipped (marking, order)) {
        json_object_set_boolean_member (record, "skipped", TRUE);
        return TRUE;
    }
    if (!check_outputs (run, order, error))
        return FALSE;
    g_auto (Copy) copy = {0};
    if (!make_copy (run, index, n_threads, &copy, error))
        return FALSE;
    GBytes *file = dp_mark_get_file (copy.mark);
    if (!(run->is_resumed && output_holds (order->output, file)) &&
        !output_write_bytes (order->output, file, marking->force, error)) {
        if ((*error)->domain == G_FILE_ERROR)
            g_atomic_int_set (&run->write_failed, TRUE);
        return FALSE;
    }
    if (order->format == DP_FORMAT_SAME)
        note_unknown_ending (order->output, dp_image_get_format (dp_mark_get_image (copy.mark)));
    describe_mark (record, order, &copy);
    return !marking->difference_path || write_difference (marking, &copy, error);
}

static void
describe_failure (JsonObject *record, const GError *error)
{
    record_set_error (record, error);
    if (status_of_error (error) != STATUS_NO)
        return;
    json_object_set_int_member (record, "capacity", (gint64) dp_error_get_capacity (error));
    record_set_text (record, "would_survive", dp_error_get_preset (error));
}

static char *
stamp_order (const Order *order)
{
    g_autofree char *input = input_stamp (order->input);
    g_autofree char *output = input_stamp (order->output);
    return g_strconcat (input, " ", output, NULL);
}

static JsonObject *
mark_picture (guint64 index, guint n_threads, gpointer data, G_GNUC_UNUSED GError **fatal)
{
    const Order *order = get_order (data, index);
    JsonObject *record = json_object_new ();
    record_set_text (record, "file", order->input);
    record_set_text (record, "output", order->output);
    g_autoptr (GError) error = NULL;
    if (!carry_out (data, index, n_threads, record, &error))
        describe_failure (record, error);
    g_autofree char *stamp = stamp_order (order);
    record_set_text (record, "stamp", stamp);
    return record;
}

static gboolean
is_current (guint64 index, JsonObject *record, gpointer data)
{
    g_autofree char *stamp = stamp_order (get_order (data, index));
    return !json_object_has_member (record, "skipped") &&
           g_strcmp0 (stamp, record_get_text (record, "stamp")) == 0;
}

/* Tells the user, once for each preset that is chosen, which damage it does not cover. */
static void
explain_choice (Run *run, const char *survives)
{
    for (guint i = 0; i < N_PRESETS; i++) {
        if (g_strcmp0 (survives, presets[i].name) != 0 || run->explained[i])
            continue;
        run->explained[i] = TRUE;
        note ("chose \"%s\", the toughest preset that this message passes. It does not cover %s.",
              survives, presets[i].does_not_cover);
    }
}

static void
report_success (Run *run, const Order *order, JsonObject *record)
{
    const char *name = strcmp (order->output, "-") == 0 ? "standard output" : order->output;
    const char *survives = record_get_text (record, "survives");
    gsize size = g_bytes_get_size (order->message);
    if (record_get_text (record, "notes"))
        note ("%s: %s", name, record_get_text (record, "notes"));
    if (run->marking->quiet)
        return;
    note ("%s: %" G_GSIZE_FORMAT
          " byte%s at %.1f dB, %.1f in RGB (%s, %s), proven to survive \"%s\"",
          name, size, plural (size), record_get_number (record, "psnr_db"),
          record_get_number (record, "rgb_psnr_db"), record_get_text (record, "layers"),
          record_get_text (record, "scheme"), survives);
    if (!run->marking->recipe.survive)
        explain_choice (run, survives);
}

static gboolean
report_order (guint64 index, JsonObject *record, gpointer data)
{
    Run *run = data;
    Status status = record_report_error (record);
    gboolean skipped = json_object_has_member (record, "skipped");
    *(skipped ? &run->n_skipped : &run->counts[status]) += 1;
    if (skipped && !run->marking->is_batch && !run->marking->quiet)
        note ("%s: skipped, as it exists", get_order (run, index)->output);
    if (status == STATUS_DONE && !skipped)
        report_success (run, get_order (run, index), record);
    json_object_remove_member (record, "stamp");
    if (run->marking->json && (status == STATUS_DONE || run->marking->is_batch))
        record_print (record);
    return TRUE;
}

static gboolean
start_job (const Marking *marking, Job *job, GError **error)
{
    g_autofree char *recipe = recipe_describe (&marking->recipe);
    job_describe (job, "%s", recipe);
    keyring_describe (marking->keyring, job);
    for (guint i = 0; i < marking->orders->len; i++) {
        const Order *order = &g_array_index (marking->orders, Order, i);
        g_autofree char *hash = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, order->message);
        job_describe (job, "%s\n%s\n%d %s", order->input, order->output, order->format, hash);
    }
    if (marking->orders->len == 1)
        return job_start (job, NULL, error);
    const char *first = g_array_index (marking->orders, Order, 0).output;
    g_autofree char *folder = g_path_get_dirname (first);
    output_make_parents (first, NULL); /* its order reports a failure */
    return job_start (job, folder, error);
}

Status
marking_run (const Marking *marking, Job *job, GError **error)
{
    if (!start_job (marking, job, error))
        return STATUS_TROUBLE;
    g_autoptr (Canvases) canvases =
        canvases_new (marking->orders, keyring_get_key (marking->keyring, 0), marking->max_pixels);
    Run run = {marking, job, canvases, .is_resumed = job_is_resumed (job)};
    job_group (job, canvases_get_groups (canvases));
    job_review (job, "embed", marking->orders->len, is_current, &run);
    if (!job_run (job, "embed", marking->orders->len, mark_picture, report_order, &run, error))
        return STATUS_TROUBLE;
    if (!run.write_failed || run.counts[STATUS_DONE] == 0)
        job_finish (job);
    else
        note ("once the files can be written, repeat the command: it does only what is missing");

    if (keyring_is_default (marking->keyring) && run.counts[STATUS_DONE] > 0)
        note ("no key was given, so anyone can read this mark. \"dirtypaper keygen\" makes one.");
    g_autofree char *skipped =
        marking->skip_existing ? g_strdup_printf (", %u skipped", run.n_skipped) : g_strdup ("");
    if (marking->is_batch && !marking->quiet)
        note ("%u marked, %u without room for the message, %u failed%s", run.counts[STATUS_DONE],
              run.counts[STATUS_NO], run.counts[STATUS_TROUBLE], skipped);
    if (run.counts[STATUS_TROUBLE] > 0)
        return STATUS_TROUBLE;
    return run.counts[STATUS_NO] > 0 ? STATUS_NO : STATUS_DONE;
}
