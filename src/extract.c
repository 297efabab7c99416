/* dirtypaper extract: reads the messages of one picture or many. */
#include "collection.h"
#include "commands.h"
#include "keyring.h"
#include "kit/hex.h"
#include "kit/input.h"
#include "kit/output.h"
#include "picture.h"

#include <string.h>
#include <unistd.h>

typedef struct {
    const char *output, *original_path;
    const DpImage *original;
    gboolean force, json, verbose, quick, all;
    guint64 max_pixels;
    const Keyring *keyring;
    Job *job;
    const Collection *pictures;
    gboolean is_batch;
    gboolean is_list; /* there may be many messages, so each gets a line or a file in a folder */
    guint n_marked, n_unmarked, n_failed;
} Search;

static void
describe_reading (JsonObject *mark, const DpReading *reading)
{
    GBytes *message = dp_reading_get_message (reading);
    gsize size;
    const char *data = g_bytes_get_data (message, &size);
    g_autofree char *hex = hex_encode (message);
    g_autofree char *text = g_strndup (size ? data : "", size);
    json_object_set_int_member (mark, "bytes", (gint64) size);
    record_set_text (mark, "hex", hex);
    if (g_utf8_validate_len (text, size, NULL))
        record_set_text (mark, "text", text);
    json_object_set_int_member (mark, "format", dp_reading_get_format (reading));
    record_set_text (mark, "scheme", dp_reading_get_scheme (reading));
    record_set_text (mark, "layout", dp_reading_get_layout (reading));
    record_set_text (mark, "correction", dp_reading_get_correction (reading));
    record_set_rounded (mark, "margin_db", dp_reading_get_margin_db (reading), 1);
    if (dp_reading_get_tile_size (reading) > 0)
        record_set_rounded (mark, "tile_size", dp_reading_get_tile_size (reading), 1);

    DpRectangle rectangle = dp_reading_get_region (reading);
    JsonObject *region = json_object_new ();
    json_object_set_int_member (region, "x", rectangle.x);
    json_object_set_int_member (region, "y", rectangle.y);
    json_object_set_int_member (region, "width", rectangle.width);
    json_object_set_int_member (region, "height", rectangle.height);
    json_object_set_object_member (mark, "region", region);
}

/* Spells a mark's region as WIDTHxHEIGHT+X+Y. */
static char *
format_region (JsonObject *mark)
{
    JsonObject *region = json_object_get_object_member (mark, "region");
    return g_strdup_printf ("%.0fx%.0f+%.0f+%.0f", record_get_number (region, "width"),
                            record_get_number (region, "height"), record_get_number (region, "x"),
                            record_get_number (region, "y"));
}

/* A mark does not record the size of its picture, so a resize shows only in the size that was
 * found.
 */
static char *
format_correction (JsonObject *mark)
{
    const char *words = record_get_text (mark, "correction");
    JsonObject *region = json_object_get_object_member (mark, "region");
    g_autofree char *size = NULL;
    if (json_object_has_member (mark, "tile_size"))
        size = g_strdup_printf ("tiles of %.0f pixels", record_get_number (mark, "tile_size"));
    else if (g_str_equal (record_get_text (mark, "layout"), "scaled") &&
             !g_str_has_prefix (words, "lined up") && !g_str_has_prefix (words, "straightened"))
        size = g_strdup_printf ("scaled to %.0fx%.0f", record_get_number (region, "width"),
                                record_get_number (region, "height"));
    return size && g_str_equal (words, "none") ? g_steal_pointer (&size)
                                               : g_strjoin (", ", words, size, NULL);
}

static gboolean
try_keys (const Search *search, const char *path, guint n_threads, JsonObject *record,
          GError **error)
{
    g_autoptr (DpImage) image = picture_load (path, search->max_pixels, TRUE, error);
    if (!image)
        return FALSE;
    record_set_text (record, "warning", dp_image_get_warning (image));
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_threads (options, n_threads);
    dp_extract_options_set_quick (options, search->quick);
    dp_extract_options_set_all (options, search->all);
    dp_extract_options_set_progress (options, progress_hear, job_get_progress (search->job));
    g_autoptr (DpExtractor) extractor = dp_extractor_new (image, options, error);
    if (extractor && search->original) {
        if (!dp_extractor_set_original (extractor, search->original, error))
            g_clear_pointer (&extractor, dp_extractor_free);
        else if (!dp_extractor_is_lined_up (extractor) && !dp_image_get_warning (image))
            record_set_text (record, "warning", "it does not line up with the original");
    }
    for (guint i = 0; i < keyring_get_size (search->keyring); i++) {
        g_autoptr (DpReading) first =
            extractor ? dp_extractor_read (extractor, keyring_get_key (search->keyring, i), error)
                      : NULL;
        if (!first) {
            g_prefix_error (error, "%s: ", input_name (path));
            return FALSE;
        }
        if (!dp_reading_get_message (first) && dp_reading_get_format (first) > 0)
            json_object_set_int_member (record, "newer_format", dp_reading_get_format (first));
        for (const DpReading *reading = first; reading && dp_reading_get_message (reading);
             reading = dp_reading_get_next (reading)) {
            JsonObject *mark = record_add_child (record, "marks");
            describe_reading (mark, reading);
            record_set_text (mark, "key", keyring_get_name (search->keyring, i));
        }
    }
    return TRUE;
}

static JsonObject *
read_picture (guint64 index, guint n_threads, gpointer data, G_GNUC_UNUSED GError **fatal)
{
    const Search *search = data;
    const char *path = search->pictures->paths[index];
    JsonObject *record = json_object_new ();
    g_autofree char *stamp = input_stamp (path);
    record_set_text (record, "stamp", stamp);
    g_autoptr (GError) error = NULL;
    if (!try_keys (search, path, n_threads, record, &error))
        record_set_error (record, error);
    return record;
}

static gboolean
is_current (guint64 index, JsonObject *record, gpointer data)
{
    const Search *search = data;
    g_autofree char *stamp = input_stamp (search->pictures->paths[index]);
    return *stamp && g_strcmp0 (stamp, record_get_text (record, "stamp")) == 0;
}

/* Prints @mark, or with NULL the lack of one. */
static void
print_json (const char *path, JsonObject *record, JsonObject *mark)
{
    g_autoptr (JsonObject) line = json_object_new ();
    record_set_text (line, "file", path);
    json_object_set_boolean_member (line, "found", mark != NULL);
    if (mark)
        record_copy_members (line, mark);
    else if (json_object_has_member (record, "newer_format"))
        json_object_set_member (line, "format", json_object_dup_member (record, "newer_format"));
    for (const char *const *name = (const char *[]){"warning", "error", NULL}; *name; name++)
        if (record_get_text (record, *name))
            record_set_text (line, *name, record_get_text (record, *name));
    record_print (line);
}

static void
print_listed (const Search *search, const char *path, JsonObject *mark, GBytes *message)
{
    g_autoptr (GString) line = g_string_new (path);
    if (keyring_get_size (search->keyring) > 1)
        g_string_append_printf (line, " (%s)", record_get_text (mark, "key"));
    g_autofree char *region = format_region (mark);
    if (search->all)
        g_string_append_printf (line, " [%s]", region);
    g_string_append (line, ": ");
    g_string_append_len (line, g_bytes_get_data (message, NULL),
                         (gssize) g_bytes_get_size (message));
    g_autofree char *safe = escape_controls (line->str, line->len, FALSE);
    print_result ("%s\n", safe);
}

static void
print_message (GBytes *message)
{
    gsize size;
    const void *data = g_bytes_get_data (message, &size);
    if (!isatty (STDOUT_FILENO)) {
        print_bytes (data, size);
        return;
    }
    g_autofree char *safe = escape_controls (data, size, TRUE);
    print_result ("%s%s", safe, g_str_has_suffix (safe, "\n") ? "" : "\n");
}

/* In a list, -o is a folder, which gets NAME.message, and NAME.message2 for a second mark. */
static gboolean
save_message (const Search *search, guint64 index, guint number, GBytes *message, GError **error)
{
    if (!search->is_list)
        return output_write_bytes (search->output, message, search->force, error);
    g_autoptr (GString) path = g_string_new (search->output);
    g_string_append_printf (path, "/%s.message", search->pictures->names[index]);
    if (number > 0)
        g_string_append_printf (path, "%u", number + 1);
    return output_holds (path->str, message) ||
           (output_make_parents (path->str, error) &&
            output_write_bytes (path->str, message, search->force, error));
}

static void
report_mark (Search *search, guint64 index, JsonObject *record, guint number)
{
    const char *path = search->pictures->paths[index];
    JsonObject *mark = record_get_child (record, "marks", number);
    const char *key = record_get_text (mark, "key");
    g_autoptr (GBytes) message = hex_decode (record_get_text (mark, "hex"));
    g_autofree char *region = format_region (mark);
    g_autofree char *correction = format_correction (mark);
    if (search->verbose)
        note ("%s: %" G_GSIZE_FORMAT " bytes; key: %s; format %.0f, %s layout, %s; correction: %s; "
              "margin %.1f dB; region %s",
              input_name (path), g_bytes_get_size (message), key,
              record_get_number (mark, "format"), record_get_text (mark, "layout"),
              record_get_text (mark, "scheme"), correction, record_get_number (mark, "margin_db"),
              region);

    g_autoptr (GError) error = NULL;
    gboolean has_place = search->is_list || number == 0;
    if (search->output && has_place && !save_message (search, index, number, message, &error)) {
        note ("%s", error->message);
        search->n_failed++;
    }
    if (search->json)
        print_json (path, record, mark);
    else if (!has_place)
        note ("%s: there is also a mark under %s. Give that key alone, or see all with --json.",
              input_name (path), key);
    else if (!search->output && search->is_list)
        print_listed (search, path, mark, message);
    else if (!search->output)
        print_message (message);
}

static void
report_no_mark (const Search *search, const char *name, JsonObject *record)
{
    if (json_object_has_member (record, "newer_format"))
        note ("%s: there seems to be a mark of format %.0f, which needs a dirtypaper newer than %s",
              name, record_get_number (record, "newer_format"), dp_version ());
    else if (search->quick)
        note ("%s: no mark that a quick search finds", name);
    else if (keyring_is_default (search->keyring))
        note ("%s: no mark under the default key. If it has its own, give that with -k.", name);
    else
        note ("%s: no mark under %s%s", name,
              keyring_get_size (search->keyring) > 1 ? "these keys" : "this key",
              search->n_unmarked > 1 ? "" : ". If it was marked with no key, try without -k.");
}

static gboolean
report_picture (guint64 index, JsonObject *record, gpointer data)
{
    Search *search = data;
    const char *path = search->pictures->paths[index];
    const char *warning = record_get_text (record, "warning");
    if (warning)
        note ("%s: warning: %s", input_name (path), warning);

    guint n_marks = 0;
    for (; record_get_child (record, "marks", n_marks); n_marks++)
        report_mark (search, index, record, n_marks);
    if (record_report_error (record) != STATUS_DONE) {
        search->n_failed++;
    } else if (n_marks > 0) {
        search->n_marked++;
    } else {
        search->n_unmarked++;
        report_no_mark (search, input_name (path), record);
    }
    if (n_marks == 0 && search->json)
        print_json (path, record, NULL);
    return TRUE;
}

static gboolean
check_output (Search *search, GError **error)
{
    if (g_strcmp0 (search->output, "-") == 0) {
        search->output = NULL;
        return !search->json || fail (error, "-o - and --json cannot share standard output");
    }
    if (!search->output)
        return TRUE;
    if (search->original_path && !search->is_list &&
        !output_check (search->output, OUTPUT_REPLACE,
                       (const char *const[]){search->original_path, NULL}, error))
        return FALSE;
    if (!search->is_list)
        return keyring_check_output (search->keyring, search->output, search->force,
                                     (const char *const *) search->pictures->paths, error);
    if (g_file_test (search->output, G_FILE_TEST_EXISTS) && !is_folder (search->output))
        return fail (error, "%s: for several pictures or --all, -o takes a folder", search->output);
    g_autoptr (GHashTable) names = g_hash_table_new (g_str_hash, g_str_equal);
    for (char **name = search->pictures->names; *name; name++)
        if (!g_hash_table_add (names, *name))
            return fail (error, "two pictures are named %s. Give the folder above them.", *name);
    return TRUE;
}

static Status
run (Search *search, Job *job, GError **error)
{
    guint n_pictures = search->pictures->size;
    keyring_describe (search->keyring, job);
    if (search->quick || search->all)
        job_describe (job, "quick %d, all %d", search->quick, search->all);
    g_autofree char *stamp = search->original ? input_stamp (search->original_path) : NULL;
    if (stamp)
        job_describe (job, "original %s, %s", search->original_path, stamp);
    for (guint i = 0; i < n_pictures; i++)
        job_describe (job, "%s", search->pictures->paths[i]);
    if (!job_start (job, NULL, error))
        return STATUS_TROUBLE;
    job_review (job, "extract", n_pictures, is_current, search);
    if (!job_run (job, "extract", n_pictures, read_picture, report_picture, search, error))
        return STATUS_TROUBLE;
    if (search->is_batch)
        note ("%u with a mark, %u without, %u failed", search->n_marked, search->n_unmarked,
              search->n_failed);
    if (search->n_failed > 0)
        return STATUS_TROUBLE;
    return search->n_marked > 0 || search->n_unmarked == 0 ? STATUS_DONE : STATUS_NO;
}

Status
command_extract (char **argv, GError **error)
{
    Search search = {0};
    g_autoptr (CommandLine) line = command_line_new (
        "IN...",
        "Prints the message that a picture carries, exactly, or says that there is none. -k may\n"
        "be repeated, or name a folder of keys. For several pictures or a folder, it prints a\n"
        "line for each mark.",
        "Examples:\n  dirtypaper extract -k my.key found.jpg\n"
        "  dirtypaper extract -k my.key -k old.key --json downloads/");
    g_autoptr (Keyring) keyring = keyring_new (line);
    option_text (line, "output", 'o', "FILE", &search.output,
                 "Write the message to FILE; for several pictures, a folder");
    option_text (line, "original", 0, "FILE", &search.original_path,
                 "The unmarked picture, with which a smaller part can be read");
    option_flag (line, "all", 0, &search.all, "List every different message, with its region");
    option_flag (line, "quick", 0, &search.quick, "Only the cheap searches, for scanning");
    option_flag (line, "force", 0, &search.force, "Replace FILE if it exists");
    option_flag (line, "json", 0, &search.json, "Print a line of JSON for each result");
    option_flag (line, "verbose", 'v', &search.verbose,
                 "Report the layout, correction and margin, and name files passed over");
    option_max_pixels (line, &search.max_pixels);
    g_autoptr (Job) job = job_new (line);
    const char *const *operands = command_line_parse (line, argv, 1, G_MAXUINT, error);
    if (!operands)
        return STATUS_TROUBLE;

    g_autoptr (Collection) pictures =
        collection_new (operands, g_strv_length ((char **) operands), NULL, search.verbose, error);
    search.keyring = keyring;
    search.job = job;
    search.pictures = pictures;
    search.is_batch = operands[1] || is_folder (operands[0]);
    search.is_list = search.is_batch || search.all;
    if (!pictures || !check_output (&search, error) || !keyring_load (keyring, FALSE, error))
        return STATUS_TROUBLE;
    g_autoptr (DpImage) original = NULL;
    if (search.original_path &&
        !(original = picture_load (search.original_path, search.max_pixels, FALSE, error)))
        return STATUS_TROUBLE;
    search.original = original;
    return run (&search, job, error);
}
