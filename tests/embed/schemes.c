/* Which code "auto" takes, and dense marks in photos. */
#include "embed/support.h"

typedef struct {
    const char *path;
    gsize size;
    const char *survive, *scheme;
} Row;

/* Nested turbo codes carry 1 bit and more in a sample, and TCQ+IRA codes less. */
static const Row rows[] = {
    {"/schemes/dense", 28000, "none", "nested-turbo"},
    {"/schemes/lightly-compressed", 8000, "jpeg:95", "nested-turbo"},
    {"/schemes/compressed", 900, "jpeg:50", "tcq-ira"},
    {"/schemes/noisy", 600, "noise:5", "tcq-ira"},
};

static DpImage *host;

static void
test_auto (gconstpointer data)
{
    const Row *row = data;
    g_autoptr (DpKey) key = make_key (row - rows);
    g_autoptr (GBytes) message = make_message (row->size, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, row->survive, 42);
    g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), row->survive, key);

    g_assert_cmpstr (dp_mark_get_scheme (mark), ==, row->scheme);
    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
    g_assert_cmpstr (dp_reading_get_scheme (reading), ==, row->scheme);
}

/* These photos clip, which leaves a few samples far beyond the noise that the margin speaks of. */
static void
test_outliers (gconstpointer name)
{
    const char *shared = g_getenv ("DP_SHARED");
    g_autofree char *path = g_build_filename (shared ? shared : "", "images", "kodak", name, NULL);

    if (!shared || !g_file_test (path, G_FILE_TEST_EXISTS)) {
        g_test_skip ("the pictures in $DP_SHARED are absent");
        return;
    }
    g_autoptr (DpImage) photo = dp_image_new_from_file (path, NULL, NULL);
    g_autoptr (DpKey) key = make_key (10);
    g_autoptr (GBytes) message = make_message (65536, 2);
    g_autoptr (DpMark) mark = embed (photo, key, message, "none", 42);

    g_assert_cmpstr (dp_mark_get_scheme (mark), ==, "nested-turbo");
    assert_reads (dp_mark_get_image (mark), "none", key, message);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    host = make_host (509, 341, 1);
    for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
        g_test_add_data_func (rows[i].path, &rows[i], test_auto);
    g_test_add_data_func ("/schemes/outliers/kodim15", "kodim15.png", test_outliers);
    g_test_add_data_func ("/schemes/outliers/kodim24", "kodim24.png", test_outliers);
    int status = g_test_run ();
    dp_image_free (host);
    return status;
}
