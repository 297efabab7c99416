#include "report/table.h"

#include "kit/console.h"
#include "report/markup.h"

#include <math.h>
#include <string.h>

typedef struct {
    char *text;
    guint row, column;
    double grade; /* NAN for none */
} Cell;

struct Table {
    char *title, *footnote;
    GArray *cells;
    guint n_rows, n_columns, next_column;
};

static void
cell_clear (gpointer cell)
{
    g_free (((Cell *) cell)->text);
}

Table *
table_new (const char *title, const char *footnote)
{
    Table *table = g_new0 (Table, 1);
    table->title = g_strdup (title);
    table->footnote = g_strdup (footnote);
    table->cells = g_array_new (FALSE, FALSE, sizeof (Cell));
    g_array_set_clear_func (table->cells, cell_clear);
    return table;
}

void
table_free (Table *table)
{
    g_free (table->title);
    g_free (table->footnote);
    g_array_unref (table->cells);
    g_free (table);
}

void
table_start_row (Table *table)
{
    table->n_rows++;
    table->next_column = 0;
}

void
table_add (Table *table, const char *format, ...)
{
    va_list args;
    va_start (args, format);
    g_autofree char *text = g_strdup_vprintf (format, args);
    va_end (args);
    Cell cell = {escape_controls (text, strlen (text), FALSE), table->n_rows - 1,
                 table->next_column++, NAN};
    g_array_append_val (table->cells, cell);
    table->n_columns = MAX (table->n_columns, table->next_column);
}

void
table_add_number (Table *table, double value, int decimals)
{
    if (isnan (value))
        table_add (table, "-");
    else
        table_add (table, "%.*f", decimals, value);
}

void
table_grade (Table *table, double grade)
{
    g_array_index (table->cells, Cell, table->cells->len - 1).grade = grade;
}

void
table_append_text (const Table *table, GString *text)
{
    const Cell *cells = (const Cell *) table->cells->data;
    g_autofree glong *widths = g_new0 (glong, table->n_columns);
    for (guint i = 0; i < table->cells->len; i++)
        widths[cells[i].column] = MAX (widths[cells[i].column], g_utf8_strlen (cells[i].text, -1));

    g_string_append (text, table->title);
    for (guint i = 0; i < table->cells->len; i++) {
        int padding = (int) (widths[cells[i].column] - g_utf8_strlen (cells[i].text, -1));
        if (cells[i].column == 0)
            g_string_append_printf (text, "\n  %s%*s", cells[i].text, padding, "");
        else
            g_string_append_printf (text, "  %*s%s", padding, "", cells[i].text);
    }
    g_string_append_c (text, '\n');
    if (table->footnote)
        g_string_append_printf (text, "  %s\n", table->footnote);
}

/* Escapes what Markdown could take for markup. */
static void
append_literally (GString *text, const char *words)
{
    for (const char *p = words; *p; p++) {
        if (strchr ("\\`*_[]<>|&~$", *p))
            g_string_append_c (text, '\\');
        g_string_append_c (text, *p);
    }
}

void
table_append_markdown (const Table *table, GString *text)
{
    g_string_append_printf (text, "### %s\n", table->title);
    for (guint i = 0; i < table->cells->len; i++) {
        const Cell *cell = &g_array_index (table->cells, Cell, i);
        g_autofree char *words = g_strstrip (g_strdup (cell->text));
        g_string_append (text, cell->column == 0 ? "\n| " : " ");
        append_literally (text, words);
        g_string_append (text, " |");
        if (cell->row == 0 && cell->column + 1 == table->n_columns)
            for (guint column = 0; column < table->n_columns; column++)
                g_string_append (text, column == 0 ? "\n|---|" : "--:|");
    }
    g_string_append (text, "\n\n");
    append_literally (text, table->footnote ? table->footnote : "");
    g_string_append_c (text, '\n');
}

void
table_append_html (const Table *table, GString *html)
{
    markup_append (html, "<div class='card'><h3>%s</h3><table>", table->title);
    for (guint i = 0; i < table->cells->len; i++) {
        const Cell *cell = &g_array_index (table->cells, Cell, i);
        const char *tag = cell->row == 0 || cell->column == 0 ? "th" : "td";
        g_string_append_printf (html, "%s<%s", cell->column == 0 ? "\n<tr>" : "", tag);
        if (!isnan (cell->grade)) /* red, through amber, to green */
            g_string_append_printf (html, " style='background:hsl(%.0f 62%% 88%%)'",
                                    8 + 132 * cell->grade * cell->grade);
        markup_append (html, ">%s</%s>", cell->text, tag);
    }
    markup_append (html, "\n</table><p>%s</p></div>\n", table->footnote ? table->footnote : "");
}
