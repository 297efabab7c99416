#include "table.h"

#include <string.h>

char *
picture_path (const char *name)
{
    return g_test_build_filename (G_TEST_DIST, "vectors", "pictures", name, NULL);
}

static char *
read_file (const char *name)
{
    g_autoptr (GError) error = NULL;
    g_autofree char *path = g_test_build_filename (G_TEST_DIST, "vectors", name, NULL);
    char *text;
    g_file_get_contents (path, &text, NULL, &error);
    g_assert_no_error (error);
    return text;
}

GPtrArray *
read_table (const char *name, guint n_fields)
{
    g_autofree char *text = read_file (name);
    g_auto (GStrv) lines = g_strsplit (text, "\n", 0);
    GPtrArray *rows = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);
    for (char **line = lines; *line; line++)
        if (**line && **line != '#') {
            char **row = g_strsplit (*line, "\t", 0);
            g_assert_cmpuint (g_strv_length (row), ==, n_fields);
            g_ptr_array_add (rows, row);
        }
    return rows;
}

DpKey *
vector_key (void)
{
    g_autoptr (GError) error = NULL;
    g_autofree char *text = read_file ("vectors.key");
    DpKey *key = dp_key_new_from_data (text, strlen (text), &error);
    g_assert_no_error (error);
    return key;
}

GBytes *
vector_message (char *const *row)
{
    gsize size = g_ascii_strtoull (row[FIELD_BYTES], NULL, 10);
    guint8 *data = g_malloc (size);
    for (gsize i = 0; i < size; i++)
        data[i] = row[FIELD_CLEAN][i % strlen (row[FIELD_CLEAN])];
    return g_bytes_new_take (data, size);
}
