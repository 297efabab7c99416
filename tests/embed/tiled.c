/* Tiled marks, from embedding through damage to reading. */
#include "extract/scene.h"

#include "embed/tiled/eraser.h"
#include "extract/lattice/inset.h"
#include "extract/tiled/location.h"

#define WIDTH 600
#define HEIGHT 440

/* One marked photo, which many tests damage. */
static DpKey *key;
static GBytes *message;
static DpImage *photo, *marked;

/* The marked picture, or NULL and @error. @psnr_db may be 0. */
static DpImage *
try_to_embed (const DpImage *image, const DpKey *with, GBytes *text, const char *survive,
              double psnr_db, GError **error)
{
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    g_assert_true (!survive || dp_embed_options_set_survive (options, survive, NULL));
    g_assert_true (psnr_db == 0 || dp_embed_options_set_psnr (options, psnr_db, NULL));
    g_autoptr (DpMark) mark = dp_embed (image, with, g_bytes_get_data (text, NULL),
                                        g_bytes_get_size (text), options, error);
    if (!mark)
        return NULL;
    g_assert_cmpstr (dp_mark_get_layout (mark), ==, "tiled");
    g_assert_cmpfloat (dp_mark_get_psnr_db (mark), >=, psnr_db > 0 ? psnr_db : 40);
    return dp_image_ref (dp_mark_get_image (mark));
}

static DpImage *
embed_tiles (const DpImage *image, const DpKey *with, GBytes *text, const char *survive,
             double psnr_db)
{
    g_autoptr (GError) error = NULL;
    DpImage *result = try_to_embed (image, with, text, survive, psnr_db, &error);
    g_assert_no_error (error);
    return result;
}

/* After @chain, the picture must hold @expected; or, if that is NULL, nothing. */
static void
assert_tiles_read (const DpImage *image, const char *chain, const DpKey *with, GBytes *expected)
{
    g_autoptr (DpImage) damaged = dp_attack (image, chain, 7, NULL);
    g_auto (DpSearch) search = search_tiles (damaged, with);
    DpFinding finding = search.finding;
    g_test_message ("%s: margin %.1f dB", chain, finding.margin_db);
    g_assert_cmpint (finding.message != NULL, ==, expected != NULL);
    g_assert_true (!expected || g_bytes_equal (finding.message, expected));
}

static void
test_damage (void)
{
    static const char *const chains[] = {
        "crop:0.6+jpeg:75",
        "resize:0.4",
        "resize:2",
        "resize:0.71:bilinear+jpeg:80",
        "cover:0.2+jpeg:75",
        "gamma:1.4",
        "gain:0.6",
        "noise:4",
        "blur:1",
        "crop:0.8+rotate:-21+mirror+resize:1.3+jpeg:80",
    };
    for (gsize i = 0; i < G_N_ELEMENTS (chains); i++)
        assert_tiles_read (marked, chains[i], key, message);
}

static void
test_angles (void)
{
    for (int degrees = -170, mirrored = 0; degrees < 180; degrees += 29, mirrored = !mirrored) {
        g_autofree char *chain =
            g_strdup_printf ("rotate:%d%s", degrees, mirrored ? "+mirror" : "");
        g_autoptr (DpImage) turned = dp_attack (marked, chain, 0, NULL);
        g_auto (DpSearch) search = search_tiles (turned, key);
        DpFinding finding = search.finding;
        g_assert_nonnull (finding.message);
        g_assert_true (g_str_has_prefix (finding.correction, "turned "));
        char *rest;
        double told = g_ascii_strtod (finding.correction + strlen ("turned "), &rest);
        g_assert_cmpfloat_with_epsilon (told, degrees, 0.15);
        g_assert_cmpstr (rest, ==, mirrored ? " degrees, mirrored" : " degrees");
    }
}

static void
test_quarter_size (void)
{
    g_autoptr (DpImage) large = take_picture (make_photo (1000, 760, 2));
    g_autoptr (DpImage) result = embed_tiles (large, key, message, "crop:0.9,resize:0.25", 0);
    assert_tiles_read (result, "resize:0.25:bicubic", key, message);
}

static void
assert_near (const DpArea *found, const DpArea *area)
{
    g_assert_cmpint (ABS (found->left - area->left) + ABS (found->top - area->top), <, 80);
    g_assert_cmpint (ABS (found->width - area->width) + ABS (found->height - area->height), <, 120);
}

/* The page is too large for the mark to show on any rung of the whole, and the marked photo is the
 * smallest of three. */
static void
test_insets (void)
{
    static const DpArea areas[] = {
        {200, 1500, 1000, 700}, {300, 200, 800, 600}, {1711, 903, WIDTH, HEIGHT}};
    DpPlane *luma = make_page (4400, 3000, 1);
    for (guint i = 0; i < G_N_ELEMENTS (areas); i++) {
        g_autoptr (DpPlane) part = areas[i].width == WIDTH
                                       ? dp_image_luma (marked)
                                       : make_photo (areas[i].width, areas[i].height, 5 + i);
        dp_area_paste (&areas[i], part, luma);
    }
    g_autoptr (GArray) found = dp_insets_find (luma);
    g_assert_cmpuint (found->len, >=, G_N_ELEMENTS (areas));
    for (guint i = 0; i < G_N_ELEMENTS (areas); i++)
        assert_near (&g_array_index (found, DpArea, i), &areas[i]);
    g_autoptr (DpImage) page = take_picture (luma);
    g_auto (DpSearch) search = search_tiles (page, key);
    DpFinding finding = search.finding;
    g_assert_nonnull (finding.message);
    g_assert_true (g_bytes_equal (finding.message, message));
    assert_near (&((const DpTileLocation *) finding.location)->area, &areas[2]);

    g_autoptr (DpPlane) plain = dp_image_luma (marked);
    g_autoptr (GArray) none = dp_insets_find (plain);
    g_assert_cmpuint (none->len, ==, 0);
}

static void
test_sizes (void)
{
    static const gsize sizes[] = {1, 9, 33, 100};
    for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++) {
        g_autoptr (GBytes) text = make_message (sizes[i], 2);
        g_autoptr (DpImage) result = embed_tiles (photo, key, text, "crop:0.8+jpeg:85", 0);
        assert_tiles_read (result, "crop:0.85+rotate:3", key, text);
    }
}

static void
test_capacity (void)
{
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    gsize capacity;
    g_assert_true (dp_embed_options_set_survive (options, "crop:0.8+jpeg:85", NULL));
    g_assert_true (dp_capacity (photo, options, &capacity, NULL));
    g_assert_cmpuint (capacity, >=, 64);

    g_autoptr (GBytes) text = make_message (capacity, 3);
    g_autoptr (DpImage) result = embed_tiles (photo, key, text, "crop:0.8+jpeg:85", 0);
    assert_tiles_read (result, "none", key, text);
}

static void
test_refusals (void)
{
    g_autoptr (GBytes) long_text = make_message (2048, 1);
    g_autoptr (DpImage) small = take_picture (make_photo (100, 80, 1));
    g_autoptr (GError) too_long = NULL;
    g_autoptr (GError) too_small = NULL;
    g_assert_null (try_to_embed (photo, key, long_text, "crop:0.9", 0, &too_long));
    g_assert_error (too_long, DP_ERROR, DP_ERROR_NO_ROOM);
    g_assert_null (try_to_embed (small, key, message, "edit", 0, &too_small));
    g_assert_error (too_small, DP_ERROR, DP_ERROR_NO_ROOM);
}

static void
test_plain_pictures (void)
{
    static const float levels[] = {0, 140, 255};
    for (gsize i = 0; i < G_N_ELEMENTS (levels); i++) {
        DpPlane *luma = dp_plane_new (WIDTH, HEIGHT);
        for (gsize j = 0; j < dp_plane_area (luma); j++)
            luma->data[j] = levels[i];
        g_autoptr (DpImage) image = take_picture (luma);
        g_autoptr (DpImage) result = embed_tiles (image, key, message, "crop:0.75+jpeg:75", 0);
        assert_tiles_read (result, "rotate:4+jpeg:85", key, message);
    }
}

static void
test_page (void)
{
    g_autoptr (DpImage) page = take_picture (make_page (850, 1100, 1));
    g_autoptr (GBytes) text = make_message (16, 6);
    g_autoptr (DpImage) result = embed_tiles (page, key, text, "crop:0.75+jpeg:75", 0);
    assert_tiles_read (result, "rotate:4+jpeg:85", key, text);
}

/* An oval of photo on a clear ground. */
static void
test_alpha (void)
{
    g_autoptr (DpPlane) luma = dp_image_luma (photo);
    g_autofree guint8 *pixels = g_malloc (2 * dp_plane_area (luma));
    for (gsize i = 0; i < dp_plane_area (luma); i++) {
        div_t place = div ((int) i, WIDTH);
        double x = 2.0 * place.rem / WIDTH - 1, y = 2.0 * place.quot / HEIGHT - 1;
        pixels[2 * i] = (guint8) luma->data[i];
        pixels[2 * i + 1] = (guint8) CLAMP (2000 * (0.9 - x * x - y * y), 0, 255);
    }
    g_autoptr (DpImage) image =
        dp_image_new_from_pixels (pixels, WIDTH, HEIGHT, 2, (gsize) 2 * WIDTH, NULL);
    g_autoptr (DpImage) result = embed_tiles (image, key, message, "crop:0.75+jpeg:75", 0);
    assert_tiles_read (result, "flatten:black+crop:0.8", key, message);

    g_autoptr (DpPlane) before = dp_image_opacity (image);
    g_autoptr (DpPlane) after = dp_image_opacity (result);
    g_assert_cmpfloat (dp_plane_mse (before, after), ==, 0);
}

/* The old mark is as strong as the default allows, and the new one has another class. */
static void
test_marking_again (void)
{
    g_autoptr (GBytes) text = make_message (5, 4);
    g_autoptr (DpImage) again = embed_tiles (marked, key, text, "crop:0.7", 0);
    assert_tiles_read (again, "none", key, text);
    assert_tiles_read (again, "crop:0.7", key, text);
}

static void
test_erasing (void)
{
    g_autoptr (DpPlanes) planes = dp_planes_new (marked);
    g_auto (DpSearch) search = {planes, key, .n_threads = 1};
    g_assert_true (dp_search_layout (&search, DP_LAYOUT_TILED));
    g_autoptr (DpImage) erased = dp_tile_erase (&search, NULL);

    assert_tiles_read (erased, "none", key, NULL);
    assert_tiles_read (erased, "crop:0.5", key, NULL);
    assert_tiles_read (erased, "resize:0.5+jpeg:75", key, NULL);
}

static void
test_two_keys (void)
{
    g_autoptr (DpKey) other = make_key (2);
    g_autoptr (GBytes) text = make_message (32, 5);
    assert_tiles_read (marked, "none", other, NULL);
    g_autoptr (DpImage) both = embed_tiles (marked, other, text, "crop:0.75+jpeg:75", 0);
    assert_tiles_read (both, "crop:0.8+rotate:10", other, text);
    assert_tiles_read (both, "crop:0.8+rotate:10", key, message);
}

/* Class 1 holds 16 bytes, and has larger tiles than class 2, which holds 32. */
static void
test_capacity_out_of_order (void)
{
    g_autoptr (DpImage) small = make_blank (132, 132, 128);
    g_autoptr (DpEmbedOptions) options = make_options ("crop:0.95", 0);
    gsize capacity;
    g_assert_true (dp_capacity (small, options, &capacity, NULL));
    g_assert_cmpuint (capacity, ==, 32);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    key = make_key (1);
    message = make_message (32, 1);
    photo = take_picture (make_photo (WIDTH, HEIGHT, 1));
    marked = embed_tiles (photo, key, message, NULL, 40);

    g_test_add_func ("/tiled/marks/damage", test_damage);
    g_test_add_func ("/tiled/marks/angles", test_angles);
    g_test_add_func ("/tiled/marks/quarter-size", test_quarter_size);
    g_test_add_func ("/tiled/marks/insets", test_insets);
    g_test_add_func ("/tiled/marks/sizes", test_sizes);
    g_test_add_func ("/tiled/marks/capacity", test_capacity);
    g_test_add_func ("/tiled/marks/capacity-out-of-order", test_capacity_out_of_order);
    g_test_add_func ("/tiled/marks/refusals", test_refusals);
    g_test_add_func ("/tiled/marks/plain-pictures", test_plain_pictures);
    g_test_add_func ("/tiled/marks/page", test_page);
    g_test_add_func ("/tiled/marks/alpha", test_alpha);
    g_test_add_func ("/tiled/marks/marking-again", test_marking_again);
    g_test_add_func ("/tiled/marks/erasing", test_erasing);
    g_test_add_func ("/tiled/marks/two-keys", test_two_keys);
    int status = g_test_run ();

    dp_image_free (marked);
    dp_image_free (photo);
    g_bytes_unref (message);
    dp_key_free (key);
    return status;
}
