/* dirtypaper capacity: how many bytes a picture holds. */
#include "commands.h"
#include "kit/input.h"
#include "kit/progress.h"
#include "kit/record.h"
#include "picture.h"
#include "recipe.h"

typedef struct {
    Recipe recipe;
    guint64 n_threads;
    gboolean json;
    const char *name;
    const DpImage *image;
} Query;

static gboolean
measure (const Query *query, const char *survive, gsize *bytes, GError **error)
{
    Recipe recipe = query->recipe;
    recipe.survive = survive;
    if (recipe_find_capacity (&recipe, query->image, query->n_threads, bytes, error))
        return TRUE;
    g_prefix_error (error, "%s: ", query->name);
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
report_one (const Query *query, GError **error)
{
    gsize bytes;
    if (!measure (query, query->recipe.survive, &bytes, error))
        return STATUS_TROUBLE;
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
report_presets (const Query *query, GError **error)
{
    gsize bytes[N_PRESETS], largest = 0;
    g_autoptr (Progress) progress = progress_new ("capacity", 0, N_PRESETS);
    for (guint i = 0; i < N_PRESETS; i++) {
        if (!measure (query, presets[i].name, &bytes[i], error))
            return STATUS_TROUBLE;
        largest = bytes[i] > bytes[largest] ? i : largest;
        progress_step (progress);
    }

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
    query.image = image;
    return query.recipe.survive ? report_one (&query, error) : report_presets (&query, error);
}
