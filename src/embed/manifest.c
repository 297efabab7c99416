#include "embed/manifest.h"

#include "collection.h"
#include "embed/csv.h"
#include "embed/order.h"
#include "kit/console.h"
#include "kit/input.h"
#include "kit/trim.h"
#include "picture.h"

#include <pwd.h>
#include <string.h>

typedef enum {
    INPUT,
    OUTPUT,
    TEXT,
    MESSAGE_FILE,
    HEX,
    N_COLUMNS,
} Column;

/* Headings are compared in lower case, with nothing but their letters and digits. */
static const char *const headings[N_COLUMNS][5] = {
    [INPUT] = {"input", "in", "inputfile", "source"},
    [OUTPUT] = {"output", "out", "outputfile", "destination"},
    [TEXT] = {"message", "text"},
    [MESSAGE_FILE] = {"messagefile"},
    [HEX] = {"hex", "messagehex"},
};

typedef struct {
    const Row *header;
    int positions[N_COLUMNS]; /* -1 for a column that is absent */
    const char *folder, *format_name;
    GArray *orders;
    GHashTable *lines_by_output;
    const GError *doubt; /* about the encoding, or NULL */
} Manifest;

/* Returns N_COLUMNS for a heading that means nothing here. */
static Column
column_of (const char *heading)
{
    g_autofree char *plain = g_utf8_normalize (heading, -1, G_NORMALIZE_NFKC);
    g_autoptr (GString) letters = g_string_new (NULL);
    for (const char *p = plain; *p; p = g_utf8_next_char (p))
        if (g_unichar_isalnum (g_utf8_get_char (p)))
            g_string_append_unichar (letters, g_unichar_tolower (g_utf8_get_char (p)));
    Column column = INPUT;
    while (column < N_COLUMNS && !g_strv_contains (headings[column], letters->str))
        column++;
    return column;
}

static gboolean
is_header (const Row *row)
{
    gboolean has[N_COLUMNS + 1] = {FALSE};
    for (guint i = 0; i < row->n_cells; i++)
        has[column_of (row->cells[i])] = TRUE;
    return has[INPUT] && has[OUTPUT] && (has[TEXT] || has[MESSAGE_FILE] || has[HEX]);
}

static gboolean
read_header (Manifest *manifest, const Row *row, GError **error)
{
    manifest->header = row;
    for (Column column = INPUT; column < N_COLUMNS; column++)
        manifest->positions[column] = -1;
    for (guint i = 0; i < row->n_cells; i++) {
        Column column = column_of (row->cells[i]);
        if (column == N_COLUMNS)
            continue;
        if (manifest->positions[column] >= 0)
            return fail (error, "the columns \"%s\" and \"%s\" mean the same. Rename one.",
                         row->cells[manifest->positions[column]], row->cells[i]);
        manifest->positions[column] = (int) i;
    }
    return TRUE;
}

/* Returns NULL for a cell that is empty or absent. */
static const char *
get_cell (const Manifest *manifest, const Row *row, Column column)
{
    int position = manifest->positions[column];
    gboolean present = position >= 0 && (guint) position < row->n_cells;
    return present && *row->cells[position] ? row->cells[position] : NULL;
}

/* An accent may be part of its letter or, as macOS writes it, follow it. They look the same, so
 * an input is taken in the form in which it exists. */
static char *
match_accents (const char *path)
{
    static const GNormalizeMode forms[] = {G_NORMALIZE_NFC, G_NORMALIZE_NFD};
    for (gsize i = 0; i < G_N_ELEMENTS (forms) && !g_file_test (path, G_FILE_TEST_EXISTS); i++) {
        g_autofree char *other = g_utf8_normalize (path, -1, forms[i]);
        if (g_file_test (other, G_FILE_TEST_EXISTS))
            return g_steal_pointer (&other);
    }
    return g_strdup (path);
}

/* Replaces "~" or "~user" at the start of @path by that home folder, as a shell does. */
static char *
expand_home (const char *path)
{
    gsize length = strcspn (path, "/");
    if (*path != '~' || !path[length])
        return g_strdup (path);
    g_autofree char *name = g_strndup (path + 1, length - 1);
    const struct passwd *user = *name ? getpwnam (name) : NULL;
    if (*name && !user)
        return g_strdup (path);
    return g_build_filename (user ? user->pw_dir : g_get_home_dir (), path + length, NULL);
}

/* Unless a file has exactly the cell's name, spaces of any kind around it are dropped, and
 * backslashes separate folders as on Windows. */
static char *
get_path (const Manifest *manifest, const Row *row, Column column)
{
    const char *cell = get_cell (manifest, row, column);
    if (!cell || g_file_test (cell, G_FILE_TEST_EXISTS))
        return cell ? expand_home (cell) : NULL;
    g_autofree char *copy = g_strdup (cell);
    g_autofree char *path = expand_home (g_strdelimit (trim_unseen (copy), "\\", '/'));
    if (!*path)
        return NULL;
    return column == OUTPUT ? g_steal_pointer (&path) : match_accents (path);
}

/* A drive letter or a variable would become a folder of that very name. */
static gboolean
check_first_folder (const char *output, GError **error)
{
    g_autofree char *first = g_strndup (output, strcspn (output, "/"));
    if (!strchr (output, '/') || is_folder (first) ||
        !g_regex_match_simple ("^([A-Za-z]:|\\$\\{?[A-Z_]+\\}?|%\\w+%)$", first, 0, 0))
        return TRUE;
    return fail (error,
                 "%s: there is no folder \"%s\", and drives and variables are not expanded. Write "
                 "the path as it is on this machine.",
                 output, first);
}

/* Text whose encoding is in doubt may stand only in the columns that are ignored. */
static gboolean
check_certain (const Manifest *manifest, const Row *row, GError **error)
{
    for (Column column = INPUT; manifest->doubt && column < N_COLUMNS; column++) {
        const char *cell = get_cell (manifest, row, column);
        if (cell && !g_str_is_ascii (cell))
            return fail (error, "\"%s\" may be misread, as %s", cell, manifest->doubt->message);
    }
    return TRUE;
}

static gboolean
check_stray_cells (const Manifest *manifest, const Row *row, GError **error)
{
    const Row *header = manifest->header;
    guint n_named = header->n_cells;
    while (!*header->cells[n_named - 1])
        n_named--;
    for (guint i = n_named; i < row->n_cells; i++)
        if (*row->cells[i])
            return fail (error,
                         "\"%s\" is under no heading. If it belongs to the cell before, put that "
                         "cell in quotes; if not, name its column.",
                         row->cells[i]);
    return TRUE;
}

static GBytes *
get_message (const Manifest *manifest, const Row *row, GError **error)
{
    const char *text = get_cell (manifest, row, TEXT), *hex = get_cell (manifest, row, HEX);
    g_autofree char *path = get_path (manifest, row, MESSAGE_FILE);
    int n_given = (text != NULL) + (path != NULL) + (hex != NULL);
    if (n_given == 1)
        return message_new (text, path, hex, error);
    fail (error,
          n_given ? "the message is given in two columns. Empty one." : "there is no message");
    return NULL;
}

static gboolean
claim_output (Manifest *manifest, const Row *row, const char *output, GError **error)
{
    char *place = resolve_path (output);
    guint line = GPOINTER_TO_UINT (g_hash_table_lookup (manifest->lines_by_output, place));
    g_hash_table_insert (manifest->lines_by_output, place, GUINT_TO_POINTER (row->line));
    return !line || fail (error, "%s is already the output of line %u", output, line);
}

static gboolean
check_base (const Manifest *manifest, const char *input, GError **error)
{
    if (g_path_is_absolute (input) || g_file_test (input, G_FILE_TEST_EXISTS))
        return TRUE;
    g_autofree char *beside = g_build_filename (manifest->folder, input, NULL);
    return !g_file_test (beside, G_FILE_TEST_EXISTS) ||
           fail (error,
                 "%s is beside the manifest, but paths start from the current folder. Run the "
                 "command in \"%s\".",
                 input, manifest->folder);
}

static gboolean
read_order (Manifest *manifest, const Row *row, GError **error)
{
    g_autofree char *input = get_path (manifest, row, INPUT);
    g_autofree char *output = get_path (manifest, row, OUTPUT);
    if (!check_certain (manifest, row, error))
        return FALSE;
    if (!input || !output)
        return fail (error, "there is no %s. Fill it in, or delete the row.",
                     input ? "output" : "input");
    if (strcmp (input, "-") == 0 || strcmp (output, "-") == 0)
        return fail (error, "\"-\" is no file name");
    DpFormat format;
    if (!check_stray_cells (manifest, row, error) || !check_base (manifest, input, error) ||
        !check_first_folder (output, error) || !claim_output (manifest, row, output, error) ||
        !picture_choose_format (manifest->format_name, output, &format, error))
        return FALSE;
    g_autoptr (GBytes) message = get_message (manifest, row, error);
    if (message)
        orders_add (manifest->orders, input, output, message, format)->message_path =
            get_path (manifest, row, MESSAGE_FILE);
    return message != NULL;
}

GArray *
manifest_read (const char *path, const char *encoding, const char *format_name, GError **error)
{
    g_autoptr (GError) doubt = NULL;
    g_autoptr (GArray) rows = csv_read_table (path, encoding, is_header, &doubt, error);
    if (!rows)
        return NULL;
    g_autoptr (GArray) orders = orders_new ();
    g_autoptr (GHashTable) lines = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
    g_autofree char *folder = g_path_get_dirname (path);
    Manifest manifest = {.folder = folder,
                         .format_name = format_name,
                         .orders = orders,
                         .lines_by_output = lines,
                         .doubt = doubt};
    for (guint i = 0; i < rows->len; i++) {
        /* Tables that were joined repeat their header. */
        const Row *row = &g_array_index (rows, Row, i);
        if (!(i == 0 || is_header (row) ? read_header : read_order) (&manifest, row, error)) {
            g_prefix_error (error, "%s: line %u: ", input_name (path), row->line);
            return NULL;
        }
    }
    if (orders->len > 0)
        return g_steal_pointer (&orders);
    fail (error, "%s: %s", input_name (path),
          rows->len ? "there are no rows below the header"
                    : "no line names the columns. Put \"input,output,message\" above them.");
    return NULL;
}
