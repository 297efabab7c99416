#include "embed/csv.h"

#include "embed/charset.h"
#include "kit/console.h"
#include "kit/input.h"

#include <csv.h>
#include <string.h>

#define MAX_TABLE_BYTES ((gsize) 256 * 1024 * 1024)
#define PARSER_OPTIONS (CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL)

typedef struct {
    GArray *rows;
    GPtrArray *cells;
    guint row_line; /* 0 between rows */
    gboolean has_text;
} Splitter;

static void
row_clear (gpointer row)
{
    g_strfreev (((Row *) row)->cells);
}

static GArray *
rows_new (void)
{
    GArray *rows = g_array_new (FALSE, FALSE, sizeof (Row));
    g_array_set_clear_func (rows, row_clear);
    return rows;
}

static void
end_cell (void *text, size_t length, void *data)
{
    Splitter *splitter = data;
    g_ptr_array_add (splitter->cells, g_strndup (length ? text : "", length));
    splitter->has_text |= length > 0;
}

static void
end_row (G_GNUC_UNUSED int terminator, void *data)
{
    Splitter *splitter = data;
    Row row = {.line = splitter->row_line, .n_cells = splitter->cells->len};
    g_ptr_array_add (splitter->cells, NULL);
    row.cells = (char **) g_ptr_array_steal (splitter->cells, NULL);
    if (splitter->has_text)
        g_array_append_val (splitter->rows, row);
    else
        row_clear (&row);
    splitter->row_line = 0;
    splitter->has_text = FALSE;
}

/* A quotation mark inside a bare cell, as in 12" print, can only be text. */
static gboolean
feed (struct csv_parser *parser, const char *text, Splitter *splitter)
{
    while (*(text += csv_parse (parser, text, strlen (text), end_cell, end_row, splitter))) {
        csv_set_opts (parser, PARSER_OPTIONS & ~CSV_STRICT);
        if (parser->quoted || csv_parse (parser, text++, 1, end_cell, end_row, splitter) != 1)
            return FALSE;
        csv_set_opts (parser, PARSER_OPTIONS);
    }
    return TRUE;
}

/* Splits lines @first to @end - 1, counted from 0. */
static GArray *
split (char **lines, guint first, guint end, char separator, GError **error)
{
    g_autoptr (GArray) rows = rows_new ();
    g_autoptr (GPtrArray) cells = g_ptr_array_new_with_free_func (g_free);
    Splitter splitter = {.rows = rows, .cells = cells};
    struct csv_parser parser;
    csv_init (&parser, PARSER_OPTIONS);
    csv_set_delim (&parser, separator);

    gboolean parsed = TRUE;
    for (guint i = first; parsed && i < end; i++) {
        g_autofree char *line = g_strconcat (lines[i], "\n", NULL);
        if (!splitter.row_line)
            splitter.row_line = i + 1;
        parsed = feed (&parser, line, &splitter);
    }
    parsed = parsed && csv_fini (&parser, end_cell, end_row, &splitter) == 0;
    csv_free (&parser);
    if (parsed)
        return g_steal_pointer (&rows);
    fail (error,
          "line %u: a quotation mark is stray or never closed. Put the whole cell in quotes, and "
          "double those inside it.",
          splitter.row_line);
    return NULL;
}

static GArray *
split_from_header (char **lines, gboolean (*is_header) (const Row *row), GError **error)
{
    for (guint i = 0; lines[i]; i++) {
        for (const char *separator = ",;\t|"; *separator; separator++) {
            g_autoptr (GArray) rows = split (lines, i, i + 1, *separator, NULL);
            if (rows && rows->len == 1 && is_header (&g_array_index (rows, Row, 0)))
                return split (lines, i, g_strv_length (lines), *separator, error);
        }
    }
    return rows_new ();
}

GArray *
csv_read_table (const char *path, const char *encoding, gboolean (*is_header) (const Row *row),
                GError **doubt, GError **error)
{
    g_autoptr (GBytes) content = input_read (path, MAX_TABLE_BYTES, "a table", error);
    if (!content)
        return NULL;
    const char *data = g_bytes_get_data (content, NULL), *name = input_name (path);
    if (g_str_has_prefix (data, "PK\3\4") || g_str_has_prefix (data, "\xd0\xcf\x11\xe0")) {
        fail (error, "%s: this is a workbook. Save the sheet as CSV.", name);
        return NULL;
    }
    g_auto (GStrv) lines = charset_decode_lines (content, encoding, name, doubt, error);
    GArray *rows = lines ? split_from_header (lines, is_header, error) : NULL;
    if (!rows)
        g_prefix_error (error, "%s: ", name);
    return rows;
}
