/* Every picture of a released format stays readable. */
#include "table.h"

#include "code/binary/family.h"
#include "extract/readers.h"
#include "mark/tiled/pattern.h"

static GPtrArray *rows;

static DpImage *
load (const char *name)
{
    g_autoptr (GError) error = NULL;
    g_autofree char *path = picture_path (name);
    DpImage *image = dp_image_new_from_file (path, NULL, &error);
    g_assert_no_error (error);
    return image;
}

static void
test_row (gconstpointer data)
{
    char *const *row = data;
    g_autoptr (DpKey) key = vector_key ();
    g_autoptr (GBytes) message = vector_message (row);
    g_auto (GStrv) layouts = g_strsplit (row[FIELD_LAYOUT], ",", 2);
    gboolean is_long_tiled =
        g_str_equal (row[FIELD_LAYOUT], "tiled") && g_bytes_get_size (message) > 256;
    for (int field = FIELD_CLEAN; field <= FIELD_DAMAGED; field++) {
        g_autoptr (DpImage) image = load (row[field]);
        g_autoptr (DpReading) reading = dp_extract (image, key, NULL, NULL);
        g_assert_nonnull (dp_reading_get_message (reading));
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
        g_assert_cmpuint (dp_reading_get_format (reading), ==,
                          is_long_tiled || is_packed (row) ||
                                  (has_colour_layer (row) && field == FIELD_DAMAGED)
                              ? 2
                              : 1);
        g_assert_cmpstr (dp_reading_get_layout (reading), ==,
                         layouts[field == FIELD_DAMAGED && layouts[1]]);
        g_assert_cmpstr (dp_reading_get_scheme (reading), ==, row[FIELD_SCHEME]);
    }
}

static gboolean
has_row (const char *layout, int field, const char *suffix, guint number)
{
    g_autofree char *start = g_strdup_printf ("%u%s", number, suffix);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        if (g_str_equal (row[FIELD_LAYOUT], layout) && g_str_has_prefix (row[field], start))
            return TRUE;
    }
    return FALSE;
}

static void
test_every_code (void)
{
    for (DpFamily family = 0; family < DP_N_FAMILIES; family++)
        g_assert_cmpint (has_row ("native", FIELD_PLAN, ",", family), ==,
                         dp_family_scheme (family) != NULL);
    for (guint code = 0; dp_binary_family_design (code); code++)
        g_assert_true (has_row ("bits", FIELD_PLAN, ",", code));
    /* Longer classes would need large pictures; answers.tsv and tests/mark/tiled.c hold those. */
    for (guint i = 0; dp_tile_classes[i].capacity <= 384; i++)
        g_assert_true (has_row ("tiled", FIELD_BYTES, "", dp_tile_classes[i].capacity));
}

static void
test_every_layout (void)
{
    g_autoptr (DpKey) key = vector_key ();
    for (DpLayout layout = 0; layout < DP_N_LAYOUTS; layout++) {
        gboolean present = FALSE;
        for (guint i = 0; i < rows->len && !present; i++) {
            g_autoptr (DpImage) image = load (((char **) rows->pdata[i])[FIELD_CLEAN]);
            g_autoptr (DpPlanes) planes = dp_planes_new (image);
            g_auto (DpSearch) search = {.planes = planes, .key = key};
            present = dp_search_layout (&search, layout);
        }
        g_assert_true (present);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    rows = read_table ("marks.tsv", N_FIELDS);
    for (guint i = 0; i < rows->len; i++) {
        g_autofree char *path = g_strconcat ("/vectors/", *(char **) rows->pdata[i], NULL);
        g_test_add_data_func (path, rows->pdata[i], test_row);
    }
    g_test_add_func ("/vectors/every-code", test_every_code);
    g_test_add_func ("/vectors/every-layout", test_every_layout);
    int status = g_test_run ();
    g_ptr_array_unref (rows);
    return status;
}
