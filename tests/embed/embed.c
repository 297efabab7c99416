/* The promises of dp_embed and dp_capacity. */
#include "embed/support.h"

#include <stdlib.h>
#include <string.h>

static DpImage *host;

static void
test_wrong_keys (void)
{
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (200, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "jpeg", 0);
    assert_reads (host, "none", key, NULL);
    for (guint seed = 2; seed < 8; seed++) {
        g_autoptr (DpKey) wrong = make_key (seed);
        g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), "none", wrong);
        g_assert_null (dp_reading_get_message (reading));
        g_assert_cmpuint (dp_reading_get_format (reading), ==, 0);
    }
}

static void
test_default_presets (void)
{
    static const struct {
        gsize size;
        const char *preset;
    } rows[] = {{16, "web"}, {400, "social"}, {1800, "jpeg"}, {12000, "lossless"}};
    g_autoptr (DpKey) key = make_key (2);
    for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
        g_autoptr (GBytes) message = make_message (rows[i].size, 2);
        g_autoptr (DpMark) mark = embed (host, key, message, NULL, 0);
        g_assert_cmpstr (dp_mark_get_survives (mark), ==, rows[i].preset);
        g_assert_cmpfloat (dp_mark_get_psnr_db (mark), >=, 40);
        g_assert_cmpfloat (dp_mark_get_margin_db (mark), >=, 1);
    }
}

static void
test_shorter_is_fainter (void)
{
    g_autoptr (DpKey) key = make_key (3);
    g_autoptr (GBytes) small = make_message (50, 3);
    g_autoptr (GBytes) large = make_message (1000, 3);
    g_autoptr (DpMark) faint = embed (host, key, small, "jpeg", 0);
    g_autoptr (DpMark) strong = embed (host, key, large, "jpeg", 0);
    g_assert_cmpfloat (dp_mark_get_psnr_db (faint), >, dp_mark_get_psnr_db (strong) + 3);
}

static void
test_capacity (gconstpointer survive)
{
    g_autoptr (DpEmbedOptions) options = make_options (survive, 42);
    gsize bytes;
    g_assert_true (dp_capacity (host, options, &bytes, NULL));
    for (guint seed = 0; seed < 3; seed++) {
        g_autoptr (DpKey) key = make_key (seed);
        g_autoptr (GBytes) message = make_message (bytes, seed);
        dp_mark_free (embed (host, key, message, survive, 42));
    }

    /* Twice that is refused, with a size that is not. */
    g_autoptr (GError) error = NULL;
    g_autoptr (DpKey) key = make_key (4);
    g_autoptr (GBytes) too_long = make_message (2 * bytes, 4);
    g_assert_null (try_embed (host, key, too_long, options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
    gsize offered = g_ascii_strtoull (strstr (error->message, "dB; ") + strlen ("dB; "), NULL, 10);
    g_assert_cmpuint (offered, >, bytes / 2);
    g_autoptr (GBytes) shorter = make_message (offered, 5);
    dp_mark_free (embed (host, key, shorter, survive, 42));
}

static void
test_two_keys (void)
{
    g_autoptr (DpKey) owner = make_key (5);
    g_autoptr (DpKey) recipient = make_key (6);
    g_autoptr (GBytes) one = make_message (32, 5);
    g_autoptr (GBytes) two = make_message (32, 6);
    g_autoptr (DpMark) first = embed (host, owner, one, "social", 0);
    g_autoptr (DpMark) second = embed (dp_mark_get_image (first), recipient, two, "social", 0);
    g_auto (GStrv) chains = dp_attack_expand ("social", NULL);
    for (char **chain = chains; *chain; chain++) {
        assert_reads (dp_mark_get_image (second), *chain, owner, one);
        assert_reads (dp_mark_get_image (second), *chain, recipient, two);
    }
}

/* The old mark is the tougher, and lies turned. */
static void
test_marking_again (gconstpointer old_survive)
{
    g_autoptr (DpKey) key = make_key (7);
    g_autoptr (GBytes) old = make_message (16, 7);
    g_autoptr (GBytes) fresh = make_message (300, 8);
    g_autoptr (DpMark) first = embed (host, key, old, old_survive, 42);
    g_autoptr (DpImage) turned = dp_attack (dp_mark_get_image (first), "rotate:90", 0, NULL);
    g_autoptr (DpMark) second = embed (turned, key, fresh, "jpeg:90", 0);
    g_assert_cmpstr (dp_mark_get_notes (second)[0], ==,
                     "an earlier mark under this key was erased");
    assert_reads (dp_mark_get_image (second), "jpeg:90", key, fresh);
    assert_reads (dp_mark_get_image (second), "resize:0.4+jpeg:60", key, NULL);
}

static void
test_jpeg_host (void)
{
    g_autoptr (DpImage) jpeg = dp_attack (host, "jpeg:85", 0, NULL);
    g_autoptr (GBytes) file = dp_image_encode (jpeg, DP_FORMAT_SAME, 0, NULL);
    g_autoptr (DpKey) key = make_key (8);
    g_autoptr (GBytes) small = make_message (16, 9);
    g_autoptr (GBytes) large = make_message (1500, 9);
    g_autoptr (DpMark) thrifty = embed (jpeg, key, small, "social", 0);
    g_autoptr (DpMark) full = embed (jpeg, key, large, "jpeg", 42);
    g_assert_cmpfloat (g_bytes_get_size (dp_mark_get_file (thrifty)), <=,
                       1.3 * g_bytes_get_size (file));
    assert_reads (dp_mark_get_image (thrifty), "resize:0.5+jpeg:80", key, small);
    assert_reads (dp_mark_get_image (full), "jpeg:75", key, large);
}

/* Every size either takes a mark or is a clean no. */
static void
test_small_pictures (void)
{
    static const guint sizes[][2] = {{1, 1}, {15, 400}, {16, 16}, {33, 47}, {64, 64}, {900, 17}};
    g_autoptr (DpKey) key = make_key (9);
    g_autoptr (GBytes) message = make_message (4, 10);
    guint n_marked = 0;
    for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++) {
        g_autoptr (GError) error = NULL;
        g_autoptr (DpImage) small = make_host (sizes[i][0], sizes[i][1], 2);
        g_autoptr (DpMark) mark = try_embed (small, key, message, NULL, &error);
        assert_reads (small, "none", key, NULL);
        if (mark)
            assert_reads (dp_mark_get_image (mark), "none", key, message);
        else
            g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
        n_marked += mark != NULL;
    }
    g_assert_cmpuint (n_marked, >=, 2);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    host = make_host (512, 384, 3);
    g_test_add_func ("/embed/wrong-keys", test_wrong_keys);
    g_test_add_func ("/embed/default-presets", test_default_presets);
    g_test_add_func ("/embed/shorter-is-fainter", test_shorter_is_fainter);
    g_test_add_data_func ("/embed/capacity/jpeg", "jpeg", test_capacity);
    g_test_add_data_func ("/embed/capacity/social", "social", test_capacity);
    g_test_add_func ("/embed/two-keys", test_two_keys);
    g_test_add_data_func ("/embed/again/scaled", "social", test_marking_again);
    g_test_add_data_func ("/embed/again/tiled", "edit", test_marking_again);
    g_test_add_func ("/embed/jpeg-host", test_jpeg_host);
    g_test_add_func ("/embed/small-pictures", test_small_pictures);
    int status = g_test_run ();
    dp_image_free (host);
    return status;
}
