/* Pictures that lie turned or tilted on plain ground. */
#include "extract/scene.h"

#include "base/stream.h"
#include "extract/outline/edges.h"

#include <math.h>

#define WIDTH 400
#define HEIGHT 300
#define CANVAS 440
#define FINENESS 4

/* Each pixel is the mean of some points within it. Those inside the @corners are @inside. */
static DpPlane *
draw_shape (const double complex corners[4], const DpPlane *inside, float ground)
{
    DpPlane *luma = dp_plane_new (CANVAS, CANVAS);
    for (int i = 0; i < CANVAS * CANVAS; i++) {
        int count = 0;
        for (int k = 0; k < FINENESS * FINENESS; k++) {
            int column = i % CANVAS * FINENESS + k % FINENESS;
            int row = i / CANVAS * FINENESS + k / FINENESS;
            double complex point = (column + 0.5 + I * (row + 0.5)) / FINENESS - 0.5 - 0.5 * I;
            gboolean is_inside = TRUE;
            for (int c = 0; c < 4; c++)
                is_inside &= dp_cross (corners[(c + 1) % 4] - corners[c], point - corners[c]) > 0;
            count += is_inside;
        }
        luma->data[i] = ground + (inside->data[i] - ground) * (float) count / (FINENESS * FINENESS);
    }
    return luma;
}

static void
assert_corners (const DpPlane *luma, const double complex corners[4], double tolerance)
{
    double complex found[4];
    g_assert_true (dp_outline_find (luma, found));
    for (int i = 0; i < 4; i++)
        g_assert_cmpfloat (cabs (found[i] - corners[i]), <, tolerance);
}

static void
test_random_corners (void)
{
    g_autoptr (DpPlane) photo = make_photo (CANVAS, CANVAS, 1);
    DpStream stream;
    dp_stream_init_public (&stream, 1, "corners", 0);
    for (int round = 0; round < 6; round++) {
        double complex corners[4];
        for (int i = 0; i < 4; i++) {
            double x = 0.25 * dp_stream_uniform (&stream), y = 0.25 * dp_stream_uniform (&stream);
            corners[i] = (CANVAS - 1) * ((i == 1 || i == 2 ? 1 - x : x) + I * (i >= 2 ? 1 - y : y));
        }
        g_autoptr (DpImage) drawn = take_picture (draw_shape (corners, photo, round % 2 ? 255 : 0));
        g_autoptr (DpImage) sent = dp_attack (drawn, round < 2 ? "none" : "jpeg:75", 0, NULL);
        g_autoptr (DpPlane) luma = dp_image_luma (sent);
        assert_corners (luma, corners, 0.3);
    }
}

static void
test_hidden_corner (void)
{
    static const double complex corners[] = {30 + 50 * I, 400 + 20 * I, 380 + 410 * I,
                                             60 + 370 * I};
    g_autoptr (DpPlane) photo = make_photo (CANVAS, CANVAS, 2);
    g_autoptr (DpPlane) night = dp_plane_new (200, 200);
    dp_area_paste (&(DpArea){0, 0, 200, 200}, night, photo);
    g_autoptr (DpPlane) luma = draw_shape (corners, photo, 0);
    assert_corners (luma, corners, 0.5);
}

static void
test_keystone (void)
{
    static const double complex corners[] = {70 - 0.5 * I, 370 - 0.5 * I, 439.5 + 439.5 * I,
                                             -0.5 + 439.5 * I};
    g_autoptr (DpPlane) photo = make_photo (CANVAS, CANVAS, 3);
    g_autoptr (DpPlane) luma = draw_shape (corners, photo, 255);
    assert_corners (luma, corners, 0.3);
}

static void
test_no_outline (void)
{
    static const double complex shapes[][4] = {
        {40 + 30 * I, 400 + 30 * I, 400 + 300 * I, 40 + 300 * I},      /* a frame */
        {-1 + 150 * I, 441 + 190 * I, 441 + 441 * I, -1 + 441 * I},    /* a horizon */
        {200 + 200 * I, 280 + 210 * I, 270 + 290 * I, 190 + 280 * I}}; /* a stamp */
    g_autoptr (DpPlane) photo = make_photo (CANVAS, CANVAS, 4);
    double complex found[4];
    g_assert_false (dp_outline_find (photo, found));
    for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++) {
        g_autoptr (DpPlane) luma = draw_shape (shapes[i], photo, 255);
        g_assert_false (dp_outline_find (luma, found));
    }
}

static DpReading *
extract (const DpImage *image, const DpKey *key, gboolean quick, gboolean all)
{
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_quick (options, quick);
    dp_extract_options_set_all (options, all);
    return dp_extract (image, key, options, NULL);
}

/* Gives the rectangle around the pixels that are not black. */
static DpRectangle
bound_picture (const DpImage *image)
{
    g_autoptr (DpPlane) luma = dp_image_luma (image);
    guint left = G_MAXUINT, top = G_MAXUINT, right = 0, bottom = 0;
    for (guint y = 0; y < (guint) luma->height; y++)
        for (guint x = 0; x < (guint) luma->width; x++)
            if (dp_plane_row (luma, (int) y)[x] > 10) {
                left = MIN (left, x);
                top = MIN (top, y);
                right = MAX (right, x + 1);
                bottom = y + 1;
            }
    return (DpRectangle){left, top, right - left, bottom - top};
}

/* A scaled mark has no lattice, so nothing but the outline can straighten it. */
static void
test_scaled_mark (void)
{
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (64, 1);
    g_autoptr (DpImage) host = make_host (WIDTH, HEIGHT, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "resize:0.5+jpeg:60", 40);
    g_assert_cmpstr (dp_mark_get_layout (mark), ==, "scaled");
    g_autoptr (DpImage) tilted =
        dp_attack (dp_mark_get_image (mark), "perspective:0.4+mirror", 2, NULL);
    DpRectangle bounds = bound_picture (tilted);

    for (int all = 0; all < 2; all++) {
        g_autoptr (DpReading) reading = extract (tilted, key, FALSE, all);
        DpRectangle region = dp_reading_get_region (reading);
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
        g_assert_cmpstr (dp_reading_get_correction (reading), ==, "straightened by its outline");
        g_assert_null (dp_reading_get_next (reading));
        g_assert_cmpfloat_with_epsilon ((double) region.x, bounds.x, 2.5);
        g_assert_cmpfloat_with_epsilon ((double) region.y, bounds.y, 2.5);
        g_assert_cmpfloat_with_epsilon ((double) region.width, bounds.width, 3.5);
        g_assert_cmpfloat_with_epsilon ((double) region.height, bounds.height, 3.5);
    }
    g_autoptr (DpKey) other = make_key (2);
    g_autoptr (DpReading) quick = extract (tilted, key, TRUE, FALSE);
    g_autoptr (DpReading) wrong = extract (tilted, other, FALSE, FALSE);
    g_assert_null (dp_reading_get_message (quick));
    g_assert_null (dp_reading_get_message (wrong));
}

typedef struct {
    double complex middle;
    double tilt, scale;
} Slope;

static double complex
look_up_slope (double complex point, gconstpointer data)
{
    const Slope *slope = data;
    double complex offset = (point - slope->middle) / slope->scale;
    return slope->middle + offset / MAX (1 + slope->tilt * cimag (offset), 0.05);
}

/* This tilt is beyond the views. */
static void
test_tiled_mark (void)
{
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (16, 1);
    g_autoptr (DpImage) host = take_picture (make_photo (WIDTH, HEIGHT, 5));
    g_autoptr (DpMark) mark = embed (host, key, message, "edit", 0);
    g_autoptr (DpReading) plain = extract (dp_mark_get_image (mark), key, TRUE, FALSE);
    Slope slope = {(WIDTH + I * HEIGHT) / 2, 0.7 / HEIGHT, 0.6};
    g_autoptr (DpImage) tilted =
        dp_image_warp (dp_mark_get_image (mark), WIDTH, HEIGHT,
                       &(DpWarp){look_up_slope, &slope, .beyond = DP_BEYOND_FILL}, NULL);

    g_autoptr (DpReading) reading = extract (tilted, key, FALSE, FALSE);
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
    g_assert_cmpstr (dp_reading_get_correction (reading), ==, "straightened by its outline");
    /* The shape's area is that of the picture, times the square of this. */
    double scale = slope.scale / (1 - pow (slope.tilt * HEIGHT / 2, 2));
    g_assert_cmpfloat_with_epsilon (dp_reading_get_tile_size (reading),
                                    scale * dp_reading_get_tile_size (plain), 1);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/outline/random-corners", test_random_corners);
    g_test_add_func ("/outline/hidden-corner", test_hidden_corner);
    g_test_add_func ("/outline/keystone", test_keystone);
    g_test_add_func ("/outline/no-outline", test_no_outline);
    g_test_add_func ("/outline/scaled-mark", test_scaled_mark);
    g_test_add_func ("/outline/tiled-mark", test_tiled_mark);
    return g_test_run ();
}
