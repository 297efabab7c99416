/* Tiled marks of more than 256 bytes. */
#include "extract/scene.h"

#define CHAIN "crop:0.8+jpeg:85"

/* One marked photo, which holds four tiles of 1,024 bytes and not of 1,536. */
static DpKey *key;
static GBytes *message;
static DpImage *photo;
static DpMark *mark;

static void
test_damage (void)
{
    static const char *const chains[] = {
        "cutout:0.85+jpeg:80", "crop:0.55",   "rotate:33+mirror",
        "resize:1.6",          "stretch:1.2", "cover:0.1+invert",
    };
    for (gsize i = 0; i < G_N_ELEMENTS (chains); i++)
        assert_reads (dp_mark_get_image (mark), chains[i], key, message);
    g_autoptr (DpKey) other = make_key (2);
    assert_reads (dp_mark_get_image (mark), "none", other, NULL);
}

static void
test_formats (void)
{
    for (gsize size = 256; size <= 257; size++) {
        g_autoptr (GBytes) text = make_message (size, 2);
        g_autoptr (DpMark) other = embed (photo, key, text, CHAIN, 40);
        g_autoptr (DpReading) reading = read_after (dp_mark_get_image (other), "crop:0.85", key);
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), text));
        g_assert_cmpuint (dp_reading_get_format (reading), ==, size == 256 ? 1 : 2);
    }
}

static void
test_longest (void)
{
    g_autoptr (DpImage) large = take_picture (make_photo (920, 680, 2));
    g_autoptr (GBytes) text = make_message (2048, 3);
    g_autoptr (DpMark) longest = embed (large, key, text, CHAIN, 38);
    assert_reads (dp_mark_get_image (longest), "cutout:0.87+jpeg:90", key, text);
}

static void
test_showing_is_warned_of (void)
{
    g_autoptr (GBytes) text = make_message (380, 7);
    g_autoptr (DpMark) shown = embed (photo, key, text, NULL, 0);
    g_assert_cmpstr (dp_mark_get_layout (shown), ==, "tiled");
    g_assert_true (g_str_has_prefix (dp_mark_get_notes (shown)[0], "so long a message may show"));
    g_assert_null (dp_mark_get_notes (mark)[0]);
}

static void
test_capacity (void)
{
    g_autoptr (DpEmbedOptions) options = make_options (CHAIN, 38);
    g_autoptr (GBytes) text = make_message (1025, 1);
    g_autoptr (GError) error = NULL;
    gsize capacity;
    g_assert_true (dp_capacity (photo, options, &capacity, NULL));
    g_assert_cmpuint (capacity, ==, 1024);
    g_assert_null (try_embed (photo, key, text, options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
    g_assert_cmpuint (dp_error_get_capacity (error), ==, 1024);
}

/* The old mark's lattice stays, beside one of the same class, of another long one, or of a short.
 */
static void
test_marking_again (void)
{
    static const gsize sizes[] = {1024, 400, 16};
    for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++) {
        g_autoptr (GBytes) text = make_message (sizes[i], 4);
        g_autoptr (DpMark) again = embed (dp_mark_get_image (mark), key, text, CHAIN, 38);
        g_assert_cmpstr (dp_mark_get_notes (again)[0], ==,
                         "an earlier mark under this key was erased");
        assert_reads (dp_mark_get_image (again), "crop:0.85", key, text);
    }
    g_autoptr (GBytes) text = make_message (16, 5);
    g_autoptr (DpMark) uncut = embed (dp_mark_get_image (mark), key, text, "jpeg", 0);
    assert_reads (dp_mark_get_image (uncut), "crop:0.8", key, NULL);
}

/* A quarter of the area holds about one tile, so it shows no lattice. */
static void
test_original (void)
{
    g_autoptr (DpImage) scrap = dp_attack (dp_mark_get_image (mark), "crop:0.25", 1, NULL);
    assert_reads (scrap, "none", key, NULL);
    g_autoptr (DpExtractor) extractor = dp_extractor_new (scrap, NULL, NULL);
    g_assert_true (dp_extractor_set_original (extractor, photo, NULL));
    g_autoptr (DpReading) reading = dp_extractor_read (extractor, key, NULL);
    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
}

static void
test_tracing (void)
{
    g_autoptr (DpImage) scrap = dp_attack (dp_mark_get_image (mark), "crop:0.15+jpeg:80", 1, NULL);
    g_autoptr (GBytes) text = make_message (1024, 6);
    g_autoptr (DpMark) other = embed (photo, key, text, CHAIN, 38);
    g_autoptr (DpTracer) tracer = dp_tracer_new (scrap, NULL);
    g_assert_true (dp_tracer_add (tracer, dp_mark_get_image (other), NULL));
    g_assert_true (dp_tracer_add (tracer, dp_mark_get_image (mark), NULL));
    dp_tracer_finish (tracer);
    g_assert_false (dp_tracer_is_named (tracer, 0));
    g_assert_true (dp_tracer_is_named (tracer, 1));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    key = make_key (1);
    message = make_message (1024, 1);
    photo = take_picture (make_photo (720, 540, 1));
    mark = embed (photo, key, message, CHAIN, 38);

    g_test_add_func ("/tiled/long/damage", test_damage);
    g_test_add_func ("/tiled/long/formats", test_formats);
    g_test_add_func ("/tiled/long/longest", test_longest);
    g_test_add_func ("/tiled/long/showing-is-warned-of", test_showing_is_warned_of);
    g_test_add_func ("/tiled/long/capacity", test_capacity);
    g_test_add_func ("/tiled/long/marking-again", test_marking_again);
    g_test_add_func ("/tiled/long/original", test_original);
    g_test_add_func ("/tiled/long/tracing", test_tracing);
    int status = g_test_run ();

    dp_mark_free (mark);
    dp_image_free (photo);
    g_bytes_unref (message);
    dp_key_free (key);
    return status;
}
