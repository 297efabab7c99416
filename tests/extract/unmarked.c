/* Pictures with no mark give no message. With -m slow, 2,000 pairs of picture and key are tried. */
#include "extract/scene.h"

#include "base/stream.h"

#define KEYS_PER_PICTURE 4

/* A fence or a tiled floor has a lattice of its own, which the search has to dismiss. */
static void
add_repeats (DpPlane *luma, int side, guint seed)
{
    g_autoptr (DpPlane) tile = make_photo (side, side, seed);
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++)
            dp_plane_row (luma, y)[x] += dp_plane_row (tile, y % side)[x % side] - 120;
}

static DpImage *
make_picture (guint seed)
{
    DpStream stream;
    dp_stream_init_public (&stream, seed, "unmarked", 0);
    int width = 200 + (int) dp_stream_below (&stream, 300);
    int height = 150 + (int) dp_stream_below (&stream, 200);
    DpPlane *luma = (seed % 4 == 1 ? make_page : make_photo) (width, height, seed);
    if (seed % 4 == 2)
        add_repeats (luma, 32 + (int) dp_stream_below (&stream, 64), seed);
    g_autoptr (DpImage) image = take_picture (luma);
    return dp_attack (image, seed % 4 == 3 ? "jpeg:30" : "none", 0, NULL);
}

static void
test_pairs (void)
{
    guint n_pairs = g_test_slow () ? 2000 : 48, n_envelopes = 0;
    for (guint first = 0; first < n_pairs; first += KEYS_PER_PICTURE) {
        g_autoptr (DpImage) image = make_picture (first / KEYS_PER_PICTURE);
        g_autoptr (DpPlanes) planes = dp_planes_new (image);
        g_autoptr (DpScout) scout = dp_scout_new (planes, 1);
        for (guint seed = first; seed < first + KEYS_PER_PICTURE; seed++) {
            g_autoptr (DpKey) key = make_key (seed);
            DpSearch search = {planes, key, .n_threads = 1, .scout = scout};
            g_assert_true (dp_search_run (&search, DP_LAYOUT_BITS, NULL));
            g_assert_null (search.finding.message);
            g_assert_cmpuint (search.finding.version, ==, 0);
            n_envelopes += search.n_envelopes;
        }
    }
    g_test_message ("%u pairs led to %u envelopes", n_pairs, n_envelopes);
    g_assert_cmpuint (n_envelopes, <, n_pairs);
}

static void
test_odd_shapes (void)
{
    static const int shapes[][2] = {{1, 1},   {1, 900},   {900, 2},   {31, 31},
                                    {32, 33}, {32, 9000}, {9000, 40}, {97, 131}};
    g_autoptr (DpKey) key = make_key (1);
    for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++) {
        g_autoptr (DpImage) photo = take_picture (make_photo (shapes[i][0], shapes[i][1], 1));
        g_autoptr (DpImage) black = take_picture (dp_plane_new (shapes[i][0], shapes[i][1]));
        g_assert_null (search_tiles (photo, key).finding.message);
        g_assert_cmpint (search_tiles (black, key).n_envelopes, ==, 0);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/tiled/unmarked/pairs", test_pairs);
    g_test_add_func ("/tiled/unmarked/odd-shapes", test_odd_shapes);
    return g_test_run ();
}
