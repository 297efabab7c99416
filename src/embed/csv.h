/* Reads a table as spreadsheets save it. */
#pragma once

#include <glib.h>

typedef struct {
    guint line; /* where the row starts, from 1 */
    char **cells;
    guint n_cells;
} Row;

/* Gives a GArray of Row, without the blank ones. It starts at the first line that @is_header
 * accepts when it is split at commas, semicolons, tabs or bars; that also settles the separator.
 * It is empty if there is no such line. @encoding and @doubt are those of charset_decode_lines. */
GArray *csv_read_table (const char *path, const char *encoding,
                        gboolean (*is_header) (const Row *row), GError **doubt, GError **error);
