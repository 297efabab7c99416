/* The default mark: its layers, its colour and its strength. */
#include "embed/perception/look.h"
#include "extract/scene.h"
#include "image/colours.h"
#include "image/jpeg/coefficients.h"

#include <math.h>
#include <string.h>

static void
assert_layers (const DpMark *mark, const char *expected)
{
    g_autofree char *layers = g_strjoinv ("+", (char **) dp_mark_get_layers (mark));
    g_assert_cmpstr (layers, ==, expected);
}

static double
rgb_psnr_db (const DpImage *a, const DpImage *b)
{
    return 10 * log10 (255 * 255 / dp_image_colour_mse (a, b, NULL));
}

/* Gives the root mean square of the changes of Cb and of Cr. */
static void
measure_tint (const DpImage *before, const DpImage *after, double *cb, double *cr)
{
    DpArea whole = {0, 0, (int) dp_image_get_width (before), (int) dp_image_get_height (before)};
    g_auto (DpColours) first, second;
    g_assert_true (dp_colours_init (&first, before, &whole, whole.width, whole.height));
    g_assert_true (dp_colours_init (&second, after, &whole, whole.width, whole.height));
    *cb = sqrt (dp_plane_mse (first.cb, second.cb));
    *cr = sqrt (dp_plane_mse (first.cr, second.cr));
}

/* Neither layer alone survives both a thumbnail and a crop. */
static void
test_thumbnails (void)
{
    g_autoptr (DpImage) host = make_host (1280, 800, 3);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (16, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "crop:0.75+jpeg:80,fit:256+jpeg:85", 0);
    assert_layers (mark, "tiled+scaled");
    g_assert_cmpstr (dp_mark_get_layout (mark), ==, "tiled");

    const char *cases[][2] = {{"fit:270:bicubic+jpeg:90", "scaled"},
                              {"cutout:0.9+rotate:3+jpeg:85", "tiled"}};
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), cases[i][0], key);
        g_assert_nonnull (dp_reading_get_message (reading));
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
        g_assert_cmpstr (dp_reading_get_layout (reading), ==, cases[i][1]);
        g_assert_cmpuint (dp_reading_get_format (reading), ==, 1);
    }

    /* Marking again disables both. */
    g_autoptr (GBytes) other = make_message (16, 2);
    g_autoptr (DpMark) again = embed (dp_mark_get_image (mark), key, other, "jpeg", 0);
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpReading) reading = read_after (dp_mark_get_image (again), cases[i][0], key);
        GBytes *found = dp_reading_get_message (reading);
        g_assert_true (!found || g_bytes_equal (found, other));
    }
}

static void
test_colour (void)
{
    g_autoptr (DpImage) host = make_host (512, 384, 4);
    g_autoptr (DpKey) key = make_key (2);
    g_autoptr (GBytes) message = make_message (16, 3);
    g_autoptr (DpMark) mark = embed (host, key, message, NULL, 0);
    const DpImage *marked = dp_mark_get_image (mark);
    g_assert_cmpstr (dp_mark_get_survives (mark), ==, "web");
    assert_layers (mark, "tiled+colour");
    double cb, cr;
    measure_tint (host, marked, &cb, &cr);
    g_assert_cmpfloat (cb, >, 0.35);
    g_assert_cmpfloat (cb, <, 1.4);
    g_assert_cmpfloat (cr, <, 0.25);
    g_assert_cmpfloat (rgb_psnr_db (host, marked), >=, 40);
    /* The luma stands alone. */
    assert_reads (marked, "grey+jpeg:80", key, message);
    assert_reads (marked, "hue:0.25+jpeg:80", key, message);

    /* Marking again takes most of the old colour out, even if it adds none. */
    g_autoptr (DpMark) again = embed (marked, key, message, "jpeg", 0);
    double left;
    measure_tint (host, dp_mark_get_image (again), &left, &cr);
    g_assert_cmpfloat (left, <, 0.85 * cb);
}

static void
test_psnr_bounds_colour (void)
{
    g_autoptr (DpImage) host = make_host (512, 384, 4);
    g_autoptr (DpKey) key = make_key (3);
    g_autoptr (GBytes) message = make_message (8, 3);
    g_autoptr (DpMark) mark = embed (host, key, message, "web", 42);
    assert_layers (mark, "tiled+colour");
    g_assert_cmpfloat (dp_mark_get_psnr_db (mark), >=, 42);
    g_assert_cmpfloat (rgb_psnr_db (host, dp_mark_get_image (mark)), >=, 42);
    g_assert_cmpfloat (rgb_psnr_db (host, dp_mark_get_image (mark)), <, 42.6);
}

static gboolean
has_same_blocks (const DpImage *a, const DpImage *b, int c)
{
    g_autoptr (DpCoefficients) first = dp_coefficients_read (a, 0, NULL);
    g_autoptr (DpCoefficients) second = dp_coefficients_read (b, 0, NULL);
    const DpComponent *one = &first->components[c], *other = &second->components[c];
    return memcmp (one->steps, other->steps, sizeof one->steps) == 0 &&
           memcmp (one->blocks, other->blocks,
                   sizeof (DpBlock) * one->blocks_wide * one->blocks_high) == 0;
}

static void
test_jpeg_chroma (void)
{
    g_autoptr (DpImage) pixels = make_host (512, 384, 4);
    g_autoptr (DpImage) host = dp_attack (pixels, "jpeg:90", 0, NULL);
    g_autoptr (DpKey) key = make_key (4);
    g_autoptr (GBytes) message = make_message (8, 4);
    for (gboolean luma_only = FALSE; luma_only <= TRUE; luma_only++) {
        g_autoptr (DpEmbedOptions) options = make_options (NULL, 0);
        dp_embed_options_set_luma_only (options, luma_only);
        g_autoptr (DpMark) mark = try_embed (host, key, message, options, NULL);
        assert_layers (mark, luma_only ? "tiled" : "tiled+colour");
        g_assert_cmpint (has_same_blocks (host, dp_mark_get_image (mark), 1), ==, luma_only);
        g_assert_true (has_same_blocks (host, dp_mark_get_image (mark), 2));
    }
}

static void
test_grey_stays_grey (void)
{
    g_autoptr (DpImage) grey = take_picture (make_photo (400, 300, 5));
    g_autoptr (GBytes) pixels = dp_image_to_pixels (grey, 3, NULL);
    g_autoptr (DpImage) host =
        dp_image_new_from_pixels (g_bytes_get_data (pixels, NULL), 400, 300, 3, 1200, NULL);
    g_autoptr (DpKey) key = make_key (5);
    g_autoptr (GBytes) message = make_message (8, 5);
    g_autoptr (DpMark) mark = embed (host, key, message, NULL, 0);
    g_assert_cmpstr (dp_mark_get_layout (mark), ==, "tiled");
    g_autoptr (GBytes) marked = dp_image_to_pixels (dp_mark_get_image (mark), 3, NULL);
    const guint8 *rgb = g_bytes_get_data (marked, NULL);
    for (gsize i = 0; i < g_bytes_get_size (marked); i += 3)
        g_assert_true (rgb[i] == rgb[i + 1] && rgb[i] == rgb[i + 2]);
}

/* Tiles that are narrow enough for it are too fine for a messenger. */
static void
test_long_strip (void)
{
    g_autoptr (DpImage) host = make_host (1600, 120, 6);
    g_autoptr (DpKey) key = make_key (6);
    g_autoptr (GBytes) message = make_message (16, 6);
    g_autoptr (DpMark) mark = embed (host, key, message, "edit", 0);
    assert_layers (mark, "tiled+scaled");
    assert_reads (dp_mark_get_image (mark), "cutout:0.9+jpeg:85", key, message);
}

static gboolean
warns_of_brightening (const DpMark *mark)
{
    g_autofree char *notes = g_strjoinv (";", (char **) dp_mark_get_notes (mark));
    return strstr (notes, "brightening") != NULL;
}

static void
test_white_is_warned_of (void)
{
    g_autoptr (DpKey) key = make_key (7);
    g_autoptr (GBytes) message = make_message (8, 7);
    for (int level = 200; level <= 255; level += 55) {
        g_autoptr (DpImage) host = make_blank (320, 240, (guint8) level);
        g_autoptr (DpMark) mark = embed (host, key, message, "crop:0.8+jpeg:90", 0);
        g_assert_cmpint (warns_of_brightening (mark), ==, level == 255);
        assert_reads (dp_mark_get_image (mark), "gain:1.05", key, level == 255 ? NULL : message);
    }
}

static void
test_drawing_is_spared (void)
{
    g_autoptr (DpImage) host = make_blank (400, 300, 140);
    g_autoptr (DpKey) key = make_key (9);
    g_autoptr (GBytes) message = make_message (16, 9);
    g_autoptr (DpMark) asked = embed (host, key, message, "web", 0);
    g_autoptr (DpMark) mark = embed (host, key, message, NULL, 0);
    g_assert_cmpfloat (dp_mark_get_psnr_db (mark), >, dp_mark_get_psnr_db (asked) + 0.9);
    g_assert_null (strstr (dp_mark_get_survives (mark), "webp"));
    g_assert_nonnull (strstr (dp_mark_get_notes (mark)[0], "not made for WebP"));
    assert_reads (dp_mark_get_image (mark), "crop:0.8+jpeg:85", key, message);

    g_autoptr (DpImage) photo = take_picture (make_photo (400, 300, 1));
    g_assert_false (dp_look_is_drawing (photo));
}

static void
test_refusal_names_the_chain (void)
{
    g_autoptr (DpImage) host = make_blank (320, 240, 255);
    g_autoptr (DpKey) key = make_key (8);
    g_autoptr (GBytes) message = make_message (8, 8);
    g_autoptr (DpEmbedOptions) options = make_options ("crop:0.8,resize:2+gain:1.2", 0);
    g_autoptr (GError) error = NULL;
    g_assert_null (try_embed (host, key, message, options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
    g_assert_nonnull (strstr (error->message, "fails is \"resize:2+gain:1.2\""));
}

/* Adds a wave of @length pixels and a deviation of 2 levels. */
static double
look_of_wave (const DpPlane *luma, double length)
{
    DpPlane *changed = dp_plane_copy (luma);
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++)
            dp_plane_row (changed, y)[x] +=
                (float) (2 * G_SQRT2 * sin (2 * G_PI * (0.6 * x + 0.8 * y) / length));
    g_autoptr (DpImage) before = take_picture (dp_plane_copy (luma));
    g_autoptr (DpImage) after = take_picture (changed);
    return dp_look_measure (before, after);
}

/* The measure and the prediction are two models, and have to agree. A ring's middle wave is a
 * quarter longer than its shortest. */
static void
test_look (void)
{
    g_autoptr (DpImage) grey = make_blank (256, 256, 128);
    g_autoptr (DpPlane) blank = dp_image_luma (grey);
    for (int shortest = 7; shortest <= 14; shortest += 7)
        g_assert_cmpfloat_with_epsilon (
            look_of_wave (blank, 1.25 * shortest) / (2 * dp_look_predict (shortest, 1)), 1, 0.25);
    g_autoptr (DpPlane) photo = make_photo (256, 256, 1);
    g_assert_cmpfloat (look_of_wave (photo, 9), <, 0.85 * look_of_wave (blank, 9));
    g_assert_cmpfloat (dp_look_measure (grey, grey), ==, 0);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/layers/thumbnails", test_thumbnails);
    g_test_add_func ("/layers/colour", test_colour);
    g_test_add_func ("/layers/psnr-bounds-colour", test_psnr_bounds_colour);
    g_test_add_func ("/layers/jpeg-chroma", test_jpeg_chroma);
    g_test_add_func ("/layers/grey-stays-grey", test_grey_stays_grey);
    g_test_add_func ("/layers/long-strip", test_long_strip);
    g_test_add_func ("/layers/white-is-warned-of", test_white_is_warned_of);
    g_test_add_func ("/layers/drawing-is-spared", test_drawing_is_spared);
    g_test_add_func ("/layers/refusal-names-the-chain", test_refusal_names_the_chain);
    g_test_add_func ("/layers/look", test_look);
    return g_test_run ();
}
