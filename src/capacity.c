/* dirtypaper capacity: how many bytes a picture holds. */
#include "commands.h"
#include "kit/input.h"
#include "kit/job.h"
#include "picture.h"
#include "recipe.h"

/* Each row that runs beside another takes the memory of one more proof. */
#define MOST_ROWS_AT_ONCE 2

typedef struct {
    Recipe recipe;
    guint64 n_threads;
    gboolean json;
    const char *name;
    const DpCanvas *canvas;
    const Job *job;
    gsize bytes[N_PRESETS]; /* for each row */
} Query;

/* The tough presets come first, as they take longest on a large picture. */
static guint
row_of (const Query *query, guint64 index)
{
    return query->recipe.survive ? 0 : N_PRESETS - 1 - (guint) index;
}

static JsonObject *
measure_row (guint64 index, guint n_threads, gpointer data, GError **error)
{
    Query *query = data;
    guint row = row_of (query, index);
    Recipe recipe = query->recipe;
    if (!recipe.survive)
        recipe.survive = presets[row].name;
    g_autoptr (DpEmbedOptions) options = recipe_to_options (&recipe, n_threads, error);
    if (!options)
        return NULL;
    dp_embed_options_set_progress (options, progress_hear, job_get_progress (query->job));
    return dp_canvas_capacity (query->canvas, options, &query->bytes[row], error)
               ? json_object_new ()
               : NULL;
}

static gboolean
take_row (G_GNUC_UNUSED guint64 index, G_GNUC_UNUSED JsonObject *record,
          G_GNUC_UNUSED gpointer data)
{
    return TRUE;
}

static DpCanvas *
prepare (const Query *query, const DpImage *image, GError **error)
{
    g_autoptr (Progress) progress = progress_new ("capacity", 0, 1);
    g_autoptr (DpEmbedOptions) options =
        recipe_to_options (&query->recipe, query->n_threads, error);
    if (!options)
        return NULL;
    dp_embed_options_set_progress (options, progress_hear, progress);
    return dp_canvas_new (image, NULL, options, error);
}

/* Fills the rows, which share one canvas. */
static gboolean
measure (Query *query, const DpImage *image, GError **error)
{
    g_autoptr (GError) failure = NULL;
    g_autoptr (DpCanvas) canvas = prepare (query, image, &failure);
    g_autoptr (Job) job = job_new_plain (query->n_threads, MOST_ROWS_AT_ONCE);
    guint n_rows = query->recipe.survive ? 1 : N_PRESETS;
    query->canvas = canvas;
    query->job = job;
    if (canvas ? job_run (job, "capacity", n_rows, measure_row, take_row, query, &failure)
               : status_of_error (failure) == STATUS_NO)
        return TRUE;
    g_propagate_prefixed_error (error, g_steal_pointer (&failure), "%s: ", query->name);
    return FALSE;
}

static JsonObject *
describe (const Query *query, const char *survive, gsize bytes)
{
    JsonObject *record = json_object_new ();
    record_set_text (record, "file", query->name);
    json_object_set_int_member (record, "bytes", (gint64) bytes);
    record_set_text (record, "survives", survive);
    return record;
}

static Status
report_one (const Query *query)
{
    gsize bytes = query->bytes[0];
    g_autoptr (JsonObject) record = describe (query, query->recipe.survive, bytes);
    if (query->json)
        record_print (record);
    else
        print_result ("%" G_GSIZE_FORMAT "\n", bytes);
    if (bytes > 0)
        return STATUS_DONE;
    note ("%s: no message survives \"%s\". Try a milder --survive, a lower --psnr or another "
          "--scheme.",
          query->name, query->recipe.survive);
    return STATUS_NO;
}

static Status
report_presets (const Query *query)
{
    const gsize *bytes = query->bytes;
    guint largest = 0;
    for (guint i = 0; i < N_PRESETS; i++)
        largest = bytes[i] > bytes[largest] ? i : largest;

    g_autoptr (JsonObject) record = describe (query, presets[largest].name, bytes[largest]);
    JsonObject *by_preset = json_object_new ();
    json_object_set_object_member (record, "presets", by_preset);
    g_autoptr (GString) table = g_string_new ("--survive    bytes  covers\n");
    for (guint i = 0; i < N_PRESETS; i++) {
        json_object_set_int_member (by_preset, presets[i].name, (gint64) bytes[i]);
        g_string_append_printf (table, "%-9s %8" G_GSIZE_FORMAT "  %s\n", presets[i].name, bytes[i],
                                presets[i].covers);
    }
    if (query->json)
        record_print (record);
    else
        print_bytes (table->str, table->len);
    return bytes[largest] > 0 ? STATUS_DONE : STATUS_NO;
}

Status
command_capacity (char **argv, GError **error)
{
    Query query = {0};
    FormatOptions format = {0};
    guint64 max_pixels = 0;
    g_autoptr (CommandLine) line = command_line_new (
        "IN",
        "Prints a size of message, in bytes, that embed accepts with the same options. Without\n"
        "--survive it prints a table, by preset.",
        "Examples:\n  dirtypaper capacity photo.jpg\n"
        "  dirtypaper capacity --survive jpeg:85 --psnr 44 photo.jpg");
    option_recipe (line, &query.recipe);
    option_format (line, &format);
    option_flag (line, "json", 0, &query.json, "Print the result as JSON");
    option_max_pixels (line, &max_pixels);
    option_threads (line, &query.n_threads);
    const char *const *operands = command_line_parse (line, argv, 1, 1, error);
    query.recipe.quality = (int) format.quality;
    if (!operands || !picture_choose_format (format.name, NULL, &query.recipe.format, error) ||
        !recipe_check (&query.recipe, error))
        return STATUS_TROUBLE;

    g_autoptr (DpImage) image = picture_load (operands[0], max_pixels, FALSE, error);
    if (!image)
        return STATUS_TROUBLE;
    query.name = input_name (operands[0]);
    if (!measure (&query, image, error))
        return STATUS_TROUBLE;
    return query.recipe.survive ? report_one (&query) : report_presets (&query);
}
