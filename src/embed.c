/* dirtypaper embed: turns the command line into orders, for one picture, a folder or a manifest. */
#include "collection.h"
#include "commands.h"
#include "embed/manifest.h"
#include "embed/marker.h"
#include "embed/order.h"
#include "ending.h"
#include "picture.h"

#include <string.h>

typedef struct {
    const char *text, *file, *hex, *manifest, *encoding;
    FormatOptions format;
    Marking marking;
} Request;

static void
add_options (CommandLine *line, Request *request)
{
    Marking *marking = &request->marking;
    option_text (line, "message", 'm', "TEXT", &request->text, "The message");
    option_text (line, "file", 'f', "FILE", &request->file, "The message is the bytes of FILE");
    option_text (line, "hex", 0, "HEX", &request->hex, "The message, in hexadecimal");
    option_text (line, "manifest", 0, "FILE.csv", &request->manifest,
                 "A table with the columns input, output and message");
    option_text (line, "encoding", 0, "NAME", &request->encoding,
                 "The manifest's code page, if it is not Unicode");
    option_recipe (line, &marking->recipe);
    option_format (line, &request->format);
    option_flag (line, "strip", 0, &marking->recipe.strip,
                 "Drop the metadata that showing the picture does not need");
    option_text (line, "diff", 0, "FILE", &marking->difference_path,
                 "Also write a picture of the change, amplified");
    option_flag (line, "force", 0, &marking->force, "Replace outputs that exist");
    option_flag (line, "skip-existing", 0, &marking->skip_existing, "Pass over outputs that exist");
    option_flag (line, "json", 0, &marking->json, "Print a line of JSON for each picture");
    option_flag (line, "quiet", 'q', &marking->quiet, "Report only warnings and failures");
    option_max_pixels (line, &marking->max_pixels);
}

static gboolean
check_operands (const Request *request, guint n_operands, GError **error)
{
    int n_sources = (request->text != NULL) + (request->file != NULL) + (request->hex != NULL) +
                    (request->manifest != NULL);
    if (n_sources != 1)
        return fail (error,
                     "give the message with %s of -m TEXT, -f FILE, --hex HEX and --manifest",
                     n_sources ? "just one" : "one");
    if (request->marking.force && request->marking.skip_existing)
        return fail (error,
                     "--force replaces the outputs that --skip-existing keeps; give one of them");
    if (request->manifest)
        return n_operands == 0 || fail (error, "the manifest names the pictures; give no others");
    if (request->encoding)
        return fail (error, "--encoding applies to --manifest alone");
    return n_operands >= 2 ||
           fail (error, "too few arguments\nUsage: dirtypaper embed [OPTION...] IN OUT");
}

static gboolean
is_missing (const char *path)
{
    return strcmp (path, "-") != 0 && !g_file_test (path, G_FILE_TEST_EXISTS);
}

/* The words of a message that is not in quotes become operands, and would turn the command into
 * one for several pictures. @next is the operand that follows the message, or NULL. */
static gboolean
check_stray_words (const Request *request, const char *next, const char *const *operands,
                   guint n_operands, GError **error)
{
    const char *missing = NULL;
    for (guint i = 0; i + 1 < n_operands && !missing; i++)
        if (is_missing (operands[i]))
            missing = operands[i];
    if (!missing)
        return TRUE;
    if (next && is_missing (next) && !has_picture_ending (next) && !strchr (next, '/'))
        return fail (error,
                     "%s: there is no such file. If \"%s\" is part of the message, put all of that "
                     "in quotes, as in %s '%s %s'.",
                     missing, next, request->text ? "-m" : "--hex",
                     request->text ? request->text : request->hex, next);
    const char *last = operands[n_operands - 1];
    if (n_operands > 2 && has_picture_ending (last) && !is_folder (last))
        return fail (
            error, "%s: there is no such file. Put a message or a name that has spaces in quotes.",
            missing);
    return TRUE;
}

static gboolean
check_single (const Marking *marking, const char *output, GError **error)
{
    if (marking->json && (strcmp (output, "-") == 0 || !g_strcmp0 (marking->difference_path, "-")))
        return fail (error, "a picture and --json cannot share standard output");
    if (!marking->difference_path)
        return TRUE;
    g_autofree char *marked = resolve_path (output);
    g_autofree char *difference = resolve_path (marking->difference_path);
    DpFormat format;
    if (strcmp (marked, difference) == 0)
        return fail (error, "%s: --diff needs a file of its own", output);
    return picture_choose_format (NULL, marking->difference_path, &format, error);
}

static GArray *
make_orders (const Request *request, const char *const *operands, guint n_operands, GError **error)
{
    if (request->manifest)
        return manifest_read (request->manifest, request->encoding, request->format.name, error);

    gboolean is_batch = request->marking.is_batch;
    const char *output = operands[n_operands - 1];
    DpFormat format;
    if (!picture_choose_format (request->format.name, is_batch ? NULL : output, &format, error) ||
        (!is_batch && !check_single (&request->marking, output, error)))
        return NULL;
    g_autoptr (GBytes) message = message_new (request->text, request->file, request->hex, error);
    if (!message)
        return NULL;
    if (g_bytes_get_size (message) == 0)
        note ("warning: the message is empty, so the mark shows only which key made it");
    if (is_batch && has_picture_ending (output) && is_missing (output))
        note ("%s: this becomes a folder, as the input is several pictures or a folder", output);
    if (is_batch)
        return orders_for_folder (operands, n_operands - 1, output, message, format, error);
    GArray *orders = orders_new ();
    orders_add (orders, operands[0], output, message, format);
    return orders;
}

Status
command_embed (char **argv, GError **error)
{
    Request request = {0};
    Marking *marking = &request.marking;
    g_autoptr (CommandLine) line = command_line_new (
        "IN... OUT",
        "Hides a message in a picture. Before it writes, it damages the result as --survive says\n"
        "and reads the message back. Without --survive it takes the toughest preset that passes.\n"
        "For several pictures or a folder, OUT is a folder.",
        "Examples:\n  dirtypaper embed -k my.key -m 'Copy 17' photo.jpg marked.jpg\n"
        "  dirtypaper embed -k my.key -f licence.txt --survive social photos/ marked/\n"
        "  dirtypaper embed -k my.key --manifest recipients.csv");
    g_autoptr (Keyring) keyring = keyring_new (line);
    add_options (line, &request);
    g_autoptr (Job) job = job_new (line);
    const char *const *operands = command_line_parse (line, argv, 0, G_MAXUINT, error);
    if (!operands)
        return STATUS_TROUBLE;
    guint n_operands = g_strv_length ((char **) operands);
    marking->recipe.quality = (int) request.format.quality;
    const char *next = command_line_get_next_operand (line, request.hex ? "hex" : "message");
    if (!check_operands (&request, n_operands, error) ||
        !check_stray_words (&request, next, operands, n_operands, error) ||
        !recipe_check (&marking->recipe, error))
        return STATUS_TROUBLE;

    marking->is_batch = n_operands != 2 || is_folder (operands[0]) || is_folder (operands[1]) ||
                        g_str_has_suffix (operands[1], "/");
    if (marking->is_batch && marking->difference_path) {
        fail (error, "--diff is for one picture, not for a folder or a manifest");
        return STATUS_TROUBLE;
    }
    g_autoptr (GArray) orders = make_orders (&request, operands, n_operands, error);
    if (!orders || (marking->is_batch && !orders_check (orders, error)) ||
        !keyring_load (keyring, TRUE, error))
        return STATUS_TROUBLE;
    marking->orders = orders;
    marking->keyring = keyring;
    marking->source_path = request.manifest ? request.manifest : request.file;
    return marking_run (marking, job, error);
}
