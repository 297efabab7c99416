/* The steps that show a picture at a random place: perspective, cutout, paste and camera. */
#include "attack/chain.h"
#include "base/stream.h"
#include "image/support.h"

#include <math.h>
#include <string.h>

static DpImage *
make_flat (int width, int height, guint8 level)
{
    g_autofree guint8 *pixels = g_malloc ((gsize) width * height);

    memset (pixels, level, (gsize) width * height);
    return dp_image_new_from_pixels (pixels, width, height, 1, width, NULL);
}

static void
test_perspective (void)
{
    g_autoptr (GString) pairs = g_string_new (NULL);
    DpStream stream;

    dp_stream_init_public (&stream, 5, "attack", 0);
    for (int i = 0; i < 4; i++) {
        int x = i == 1 || i == 2 ? PHOTO_WIDTH : 0, y = i >= 2 ? PHOTO_HEIGHT : 0;
        double across = 0.2 * PHOTO_WIDTH * dp_stream_uniform (&stream);
        double down = 0.2 * PHOTO_HEIGHT * dp_stream_uniform (&stream);
        g_string_append_printf (pairs, "%d,%d %f,%f ", x, y, fabs (x - across), fabs (y - down));
    }
    shell ("convert photo.png -virtual-pixel black -distort Perspective '%s' PNG24:out",
           pairs->str);
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) ours = dp_attack (photo, "perspective:0.4", 5, NULL);
    g_autoptr (DpImage) other = dp_attack (photo, "perspective:0.4", 6, NULL);
    g_autoptr (DpImage) theirs = load ("out");

    g_assert_cmpfloat (pixel_psnr (ours, theirs), >, 44);
    g_assert_cmpfloat (pixel_psnr (other, theirs), <, 25);
}

/* Counts the places at which @page holds all of @part. */
static int
count_copies (const DpRaster *page, const DpRaster *part)
{
    int count = 0;

    for (int top = 0; top + part->height <= page->height; top++)
        for (gsize left = 0; left + part->stride <= page->stride; left += page->n_channels) {
            int y = 0;
            while (y < part->height && memcmp (dp_raster_row (page, top + y) + left,
                                               dp_raster_row (part, y), part->stride) == 0)
                y++;
            count += y == part->height;
        }
    return count;
}

static void
test_cutout (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) part = dp_attack (photo, "cutout:0.55", 1, NULL);
    g_autoptr (DpImage) again = dp_attack (photo, "cutout:0.55", 1, NULL);
    g_autoptr (DpImage) other = dp_attack (photo, "cutout:0.55", 2, NULL);
    g_autoptr (DpChain) chain = dp_chain_parse ("cutout:0.5+crop:0.64", NULL);

    g_assert_cmpint (part->width, ==, 165);
    g_assert_cmpint (part->height, ==, 111);
    g_assert_cmpint (count_copies (photo->pixels, part->pixels), ==, 1);
    g_assert_cmpint (count_copies (photo->pixels, other->pixels), ==, 1);
    g_assert_true (isinf (pixel_psnr (part, again)));
    g_assert_cmpfloat (pixel_psnr (part, other), <, 30);
    g_assert_cmpfloat_with_epsilon (dp_chain_kept_side (chain), 0.4, 1e-12);
}

static void
test_paste (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) page = dp_attack (photo, "paste:0.25", 1, NULL);
    g_autoptr (DpImage) again = dp_attack (photo, "paste:0.25", 1, NULL);
    g_autoptr (DpImage) other = dp_attack (photo, "paste:0.25", 2, NULL);

    g_assert_cmpint (page->width, ==, 2 * PHOTO_WIDTH);
    g_assert_cmpint (page->height, ==, 2 * PHOTO_HEIGHT);
    g_assert_cmpint (count_copies (page->pixels, photo->pixels), ==, 1);
    g_assert_true (isinf (pixel_psnr (page, again)));
    g_assert_cmpfloat (pixel_psnr (page, other), <, 20);
}

/* The root mean square of the differences between samples @gap columns apart within @area. */
static double
roughness (const DpPlane *plane, DpArea area, int gap)
{
    double squares = 0;

    for (int y = area.top; y < area.top + area.height; y++)
        for (int x = area.left; x < area.left + area.width; x++)
            squares += pow (dp_plane_row (plane, y)[x + gap] - dp_plane_row (plane, y)[x], 2);
    return sqrt (squares / dp_area_count (&area));
}

/* A clear picture shows the backdrop alone, which has detail at every scale, as a photo has. */
static void
test_backdrop (void)
{
    g_autofree guint8 *pixels = g_malloc0 ((gsize) 200 * 200 * 4);
    g_autoptr (DpImage) clear = dp_image_new_from_pixels (pixels, 200, 200, 4, 800, NULL);
    g_autoptr (DpImage) page = dp_attack (clear, "paste:0.25", 1, NULL);
    g_autoptr (DpPlane) luma = dp_image_luma (page);
    DpArea area = {0, 0, 300, 400};

    g_assert_null (dp_image_opacity (page));
    g_assert_cmpfloat_with_epsilon (roughness (luma, area, 1), 9, 3);
    g_assert_cmpfloat_with_epsilon (roughness (luma, area, 8), 20, 5);
    g_assert_cmpfloat_with_epsilon (roughness (luma, area, 64), 35, 10);
}

/* Photos of a white and of a black picture under one seed differ only where the picture is. */
static void
test_camera (gconstpointer chain)
{
    gboolean is_print = g_str_equal (chain, "camera:print");
    g_autoptr (DpImage) white = make_flat (400, 300, 200);
    g_autoptr (DpImage) black = make_flat (400, 300, 0);
    g_autoptr (DpImage) first = dp_attack (white, chain, 3, NULL);
    g_autoptr (DpImage) second = dp_attack (black, chain, 3, NULL);
    g_autoptr (DpPlane) bright = dp_image_luma (first);
    g_autoptr (DpPlane) dark = dp_image_luma (second);
    double n_covered = 0, n_same = 0, bright_sum = 0, dark_sum = 0;

    g_assert_cmpint (dp_image_get_format (first), ==, DP_FORMAT_JPEG);
    g_assert_cmpint (first->width, ==, 1600);
    g_assert_cmpint (first->height, ==, 1200);
    for (gsize i = 0; i < dp_plane_area (bright); i++) {
        n_same += bright->data[i] == dark->data[i];
        if (bright->data[i] - dark->data[i] > 60) {
            n_covered++;
            bright_sum += bright->data[i];
            dark_sum += dark->data[i];
        }
    }
    g_assert_cmpfloat_with_epsilon (n_covered / (1600 * 1200), 0.45, 0.2);
    g_assert_cmpfloat ((n_covered + n_same) / (1600 * 1200), >, 0.95);
    g_assert_cmpfloat_with_epsilon (bright_sum / n_covered, 192, 18);
    /* Flare lifts black to 0.4% of white, and ink to 3.4%. The tone curve's power is 1.9 to 2.4. */
    g_assert_cmpfloat_with_epsilon (dark_sum / n_covered, is_print ? 52 : 20, is_print ? 12 : 6);
    g_assert_cmpfloat_with_epsilon (roughness (dark, (DpArea){700, 500, 200, 200}, 5), 3.5, 1);
}

static void
test_camera_shapes (void)
{
    g_autoptr (DpImage) thread = make_flat (1, 3000, 200);
    g_autoptr (DpImage) photo = dp_attack (thread, "camera", 1, NULL);

    g_assert_cmpint (photo->width, ==, 1200);
    g_assert_cmpint (photo->height, ==, 1600);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/views/perspective", test_perspective);
    g_test_add_func ("/views/cutout", test_cutout);
    g_test_add_func ("/views/paste", test_paste);
    g_test_add_func ("/views/backdrop", test_backdrop);
    g_test_add_data_func ("/views/camera/screen", "camera:screen", test_camera);
    g_test_add_data_func ("/views/camera/print", "camera:print", test_camera);
    g_test_add_func ("/views/camera/shapes", test_camera_shapes);
    return run_in_scratch ();
}
