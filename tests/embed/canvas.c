/* A canvas does the work on a picture once, and changes no result. */
#include "base/parallel.h"
#include "embed/support.h"
#include "image/mosaic.h"

#include <stdatomic.h>
#include <string.h>

#define N_COPIES 3

static atomic_int n_made;

static void
count_made (G_GNUC_UNUSED const char *domain, G_GNUC_UNUSED GLogLevelFlags level,
            const char *message, G_GNUC_UNUSED gpointer data)
{
    n_made += g_str_has_prefix (message, "made the ");
}

static DpImage *
make_jpeg (guint width, guint height)
{
    g_autoptr (DpImage) pixels = make_host (width, height, 1);
    return dp_attack (pixels, "jpeg:92", 0, NULL);
}

typedef struct {
    const DpCanvas *canvas;
    const DpEmbedOptions *options;
    DpMark *marks[N_COPIES];
} Copies;

static void
make_copy (gsize index, gpointer data)
{
    Copies *copies = data;
    g_autoptr (GBytes) message = make_message (16, index);
    copies->marks[index] = dp_canvas_embed (copies->canvas, g_bytes_get_data (message, NULL), 16,
                                            copies->options, NULL);
}

static void
test_copies (gconstpointer survive)
{
    g_autoptr (DpImage) host = make_jpeg (448, 320);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (DpEmbedOptions) options = make_options (survive, 0);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (host, key, options, NULL);
    Copies copies = {canvas, .options = options};
    dp_parallel_for (N_COPIES, N_COPIES, make_copy, &copies);

    for (guint i = 0; i < N_COPIES; i++) {
        g_autoptr (GBytes) message = make_message (16, i);
        g_autoptr (DpMark) copy = copies.marks[i];
        assert_reads (dp_mark_get_image (copy), "jpeg:80", key, message);
        if (i < N_COPIES - 1)
            continue;
        n_made = 0;
        g_autoptr (DpMark) alone = embed (host, key, message, survive, 0);
        g_assert_true (g_bytes_equal (dp_mark_get_file (copy), dp_mark_get_file (alone)));
        g_assert_cmpint (n_made, >=, 3);

        n_made = 0;
        make_copy (i, &copies);
        g_autoptr (DpMark) again = copies.marks[i];
        g_assert_true (g_bytes_equal (dp_mark_get_file (copy), dp_mark_get_file (again)));
        g_assert_cmpint (n_made, ==, 0);
    }
}

/* The canvas outlives what it was made from, and a mark outlives the canvas. */
static void
test_old_mark (void)
{
    g_autoptr (DpImage) host = make_host (192, 128, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) old = make_message (16, 1);
    DpMark *first = embed (host, key, old, "jpeg:90", 0);
    DpKey *same_key = make_key (1);
    DpEmbedOptions *to_jpeg = make_options (NULL, 0);
    dp_embed_options_set_format (to_jpeg, DP_FORMAT_JPEG, 98);
    DpCanvas *canvas = dp_canvas_new (dp_mark_get_image (first), same_key, to_jpeg, NULL);
    dp_mark_free (first);
    dp_key_free (same_key);
    dp_embed_options_free (to_jpeg);

    g_autoptr (DpEmbedOptions) options = make_options ("jpeg:90", 0);
    dp_mark_free (dp_canvas_embed (canvas, "one", 3, options, NULL));
    g_autoptr (DpMark) mark = dp_canvas_embed (canvas, "two", 3, options, NULL);
    dp_canvas_free (canvas);
    g_autoptr (GBytes) message = g_bytes_new_static ("two", 3);
    assert_reads (dp_mark_get_image (mark), "none", key, message);
    g_assert_cmpint (dp_image_get_format (dp_mark_get_image (mark)), ==, DP_FORMAT_JPEG);
    g_assert_cmpstr (dp_mark_get_notes (mark)[0], ==, "an earlier mark under this key was erased");
    g_assert_null (dp_mark_get_notes (mark)[1]);
}

/* dp_embed begins to mark a picture before it knows of an earlier mark. None of that is kept. */
static void
test_old_mark_found_meanwhile (gconstpointer survive)
{
    g_autoptr (DpImage) host = make_host (384, 256, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) old = make_message (8, 1);
    g_autoptr (DpMark) first = embed (host, key, old, survive, 0);
    g_autoptr (DpEmbedOptions) options = make_options ("jpeg:90", 36);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (dp_mark_get_image (first), key, options, NULL);
    g_autoptr (DpMark) expected = dp_canvas_embed (canvas, "new", 3, options, NULL);

    for (guint n_threads = 1; n_threads <= 4; n_threads *= 2) {
        dp_embed_options_set_threads (options, n_threads);
        g_autoptr (DpMark) mark =
            dp_embed (dp_mark_get_image (first), key, "new", 3, options, NULL);
        g_assert_true (g_bytes_equal (dp_mark_get_file (mark), dp_mark_get_file (expected)));
        g_assert_cmpstr (dp_mark_get_notes (mark)[0], ==,
                         "an earlier mark under this key was erased");
    }
}

static void
test_capacity (void)
{
    g_autoptr (DpImage) host = make_host (192, 128, 1);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (host, NULL, NULL, NULL);
    for (const char *const *list = (const char *[]){"lossless", "jpeg", NULL}; *list; list++) {
        g_autoptr (DpEmbedOptions) options = make_options (*list, 0);
        gsize shared, alone;
        g_assert_true (dp_canvas_capacity (canvas, options, &shared, NULL));
        g_assert_true (dp_capacity (host, options, &alone, NULL));
        g_assert_cmpuint (shared, ==, alone);
        g_assert_cmpuint (shared, >, 50);
    }
    g_autoptr (GError) error = NULL;
    g_assert_null (dp_canvas_embed (canvas, "a", 1, NULL, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_INVALID);
}

static gboolean
same_square (const DpPlane *a, int index_a, const DpPlane *b, int index_b)
{
    int side = DP_MOSAIC_SIDE, columns_a = a->width / side, columns_b = b->width / side;
    for (int y = 0; y < side; y++)
        if (memcmp (dp_plane_row (a, index_a / columns_a * side + y) +
                        (gsize) (index_a % columns_a) * side,
                    dp_plane_row (b, index_b / columns_b * side + y) +
                        (gsize) (index_b % columns_b) * side,
                    side * sizeof (float)) != 0)
            return FALSE;
    return TRUE;
}

/* Six squares come from 24, one from each stretch of four. */
static void
test_mosaic (void)
{
    static const int places[] = {0, 6, 8, 15, 17, 20};
    DpImage *hosts[] = {make_host (203, 131, 1), make_jpeg (203, 131)};
    for (gsize i = 0; i < G_N_ELEMENTS (hosts); i++) {
        g_autoptr (DpImage) host = hosts[i];
        g_autoptr (DpImage) mosaic = dp_image_mosaic (host, 3, 2, NULL);
        g_autoptr (DpPlane) whole = dp_image_luma (host);
        g_autoptr (DpPlane) taken = dp_image_luma (mosaic);
        g_assert_cmpint (dp_image_get_format (mosaic), ==, dp_image_get_format (host));
        for (int square = 0; square < 6; square++)
            g_assert_true (same_square (taken, square, whole, places[square]));
    }
}

static void
test_sampled_capacity (void)
{
    g_autoptr (DpImage) host = make_jpeg (1600, 1280);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (DpEmbedOptions) options = make_options ("jpeg", 42);
    gsize bytes;
    g_assert_true (dp_capacity (host, options, &bytes, NULL));
    g_assert_cmpuint (bytes, >, 24000);
    g_autoptr (GBytes) message = make_message (bytes, 1);
    dp_mark_free (embed (host, key, message, "jpeg", 42));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_log_set_handler ("dirtypaper", G_LOG_LEVEL_DEBUG, count_made, NULL);
    g_test_add_data_func ("/canvas/copies/social", "social", test_copies);
    g_test_add_data_func ("/canvas/copies/cropped", "crop:0.75+jpeg:75", test_copies);
    g_test_add_func ("/canvas/old-mark", test_old_mark);
    g_test_add_data_func ("/canvas/meanwhile/grid", "jpeg", test_old_mark_found_meanwhile);
    g_test_add_data_func ("/canvas/meanwhile/tiled", "crop:0.9", test_old_mark_found_meanwhile);
    g_test_add_func ("/canvas/capacity", test_capacity);
    g_test_add_func ("/canvas/mosaic", test_mosaic);
    g_test_add_func ("/canvas/sampled-capacity", test_sampled_capacity);
    return g_test_run ();
}
