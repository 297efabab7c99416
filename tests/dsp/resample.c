/* The resampler and the comparison of pictures, against their definitions. */
#include "image/support.h"

#include <math.h>
#include <string.h>

static double
lanczos (double x)
{
    return x == 0          ? 1
           : fabs (x) >= 3 ? 0
                           : sin (G_PI * x) * sin (G_PI * x / 3) * 3 / pow (G_PI * x, 2);
}

static double
resized_sample (const DpPlane *plane, const DpPlane *resized, int column, int row)
{
    double across = (double) plane->width / resized->width;
    double down = (double) plane->height / resized->height, sum = 0, total = 0;

    for (int y = 0; y < plane->height; y++)
        for (int x = 0; x < plane->width; x++) {
            double weight = lanczos ((x + 0.5 - (column + 0.5) * across) / MAX (across, 1)) *
                            lanczos ((y + 0.5 - (row + 0.5) * down) / MAX (down, 1));
            sum += weight * dp_plane_row (plane, y)[x];
            total += weight;
        }
    return sum / total;
}

static void
test_any_size (void)
{
    g_autoptr (GRand) rand = g_rand_new_with_seed (1);

    for (int trial = 0; trial < 40; trial++) {
        g_autoptr (DpPlane) plane =
            dp_plane_new (g_rand_int_range (rand, 1, 22), g_rand_int_range (rand, 1, 22));
        for (gsize i = 0; i < dp_plane_area (plane); i++)
            plane->data[i] = (float) g_rand_double_range (rand, 0, 255);

        g_autoptr (DpPlane) resized =
            dp_plane_resize (plane, g_rand_int_range (rand, 1, 22), g_rand_int_range (rand, 1, 22),
                             DP_FILTER_LANCZOS);
        for (int y = 0; y < resized->height; y++)
            for (int x = 0; x < resized->width; x++)
                g_assert_cmpfloat_with_epsilon (dp_plane_row (resized, y)[x],
                                                resized_sample (plane, resized, x, y), 1e-3);
    }
}

static void
test_flat_stays_flat (void)
{
    g_autoptr (DpPlane) flat = dp_plane_new (12, 10);

    for (gsize i = 0; i < dp_plane_area (flat); i++)
        flat->data[i] = 7;
    for (DpFilter filter = DP_FILTER_LANCZOS; filter <= DP_FILTER_BOX; filter++)
        for (int side = 1; side <= 40; side++) {
            g_autoptr (DpPlane) resized = dp_plane_resize (flat, side, 41 - side, filter);
            for (gsize i = 0; i < dp_plane_area (resized); i++)
                g_assert_cmpfloat_with_epsilon (resized->data[i], 7, 1e-4);
        }
}

static void
copy_band (int top, DpPlane *band, gpointer data)
{
    DpPlane source = dp_plane_band (data, top);

    g_assert_cmpint (band->height, ==, source.height);
    memcpy (band->data, source.data, dp_plane_area (band) * sizeof (float));
}

static void
test_bands (void)
{
    g_autoptr (GRand) rand = g_rand_new_with_seed (2);

    for (int trial = 0; trial < 400; trial++) {
        g_autoptr (DpPlane) plane = dp_plane_new (9, g_rand_int_range (rand, 1, 400));
        int height = g_rand_int_range (rand, 1, trial % 3 ? 60 : 400);
        for (gsize i = 0; i < dp_plane_area (plane); i++)
            plane->data[i] = (float) g_rand_double_range (rand, 0, 255);

        DpFilter filter = trial % 4;
        g_autoptr (DpPlane) whole = dp_plane_resize (plane, 5, height, filter);
        g_autoptr (DpPlane) from_bands = dp_bands_resize (
            &(DpBands){plane->width, plane->height, copy_band, plane, NULL}, 5, height, filter);
        g_autoptr (DpResizer) to_bands = dp_resizer_new (plane, 5, height, filter);
        g_assert_cmpfloat (dp_plane_mse (whole, from_bands), ==, 0);
        for (int top = 0; top < height; top += DP_BAND_ROWS) {
            DpPlane band = dp_plane_band (whole, top);
            g_assert_cmpfloat (dp_plane_mse (&band, dp_resizer_band (to_bands, top)), ==, 0);
        }
    }
}

static void
test_blur_is_gaussian (void)
{
    g_autoptr (DpPlane) point = dp_plane_new (41, 41);

    dp_plane_row (point, 20)[20] = 1;
    g_autoptr (DpPlane) blurred = dp_plane_blur (point, 2);
    g_autoptr (DpPlane) same = dp_plane_blur (point, 0);
    for (int x = 0; x < 41; x++)
        g_assert_cmpfloat_with_epsilon (dp_plane_row (blurred, 21)[x],
                                        exp (-((x - 20) * (x - 20) + 1) / 8.0) / (8 * G_PI), 1e-5);
    g_assert_cmpfloat (dp_plane_mse (same, point), ==, 0);
}

static double
window_ssim (const DpPlane *a, const DpPlane *b, int column, int row)
{
    double total = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;

    for (int v = MAX (row - 6, 0); v <= MIN (row + 6, a->height - 1); v++)
        for (int u = MAX (column - 6, 0); u <= MIN (column + 6, a->width - 1); u++) {
            double weight = exp (-((u - column) * (u - column) + (v - row) * (v - row)) / 4.5);
            double p = dp_plane_row (a, v)[u], q = dp_plane_row (b, v)[u];
            total += weight;
            x += weight * p;
            y += weight * q;
            xx += weight * p * p;
            yy += weight * q * q;
            xy += weight * p * q;
        }
    x /= total;
    y /= total;
    return (2 * x * y + 6.5025) * (2 * (xy / total - x * y) + 58.5225) /
           ((x * x + y * y + 6.5025) * ((xx + yy) / total - x * x - y * y + 58.5225));
}

static void
test_compare (void)
{
    shell ("convert photo.png -crop 30x200+0+0 +repage PNG24:strip.png");
    g_autoptr (DpImage) photo = load ("strip.png");
    g_autoptr (DpImage) noisy = dp_attack (photo, "noise:5", 1, NULL);
    g_autoptr (DpPlane) a = dp_image_luma (photo);
    g_autoptr (DpPlane) b = dp_image_luma (noisy);
    g_autoptr (DpImage) difference = dp_image_new_difference (photo, noisy, NULL);
    double psnr_db, ssim, expected = 0;

    g_assert_true (dp_image_compare (photo, noisy, &psnr_db, &ssim, NULL));
    g_assert_cmpfloat_with_epsilon (psnr_db, 20 * log10 (255 / 5.0), 0.2);
    for (int y = 0; y < a->height; y++)
        for (int x = 0; x < a->width; x++)
            expected += window_ssim (a, b, x, y) / (double) dp_plane_area (a);
    g_assert_cmpfloat_with_epsilon (ssim, expected, 1e-4);

    g_autoptr (DpPlane) shown = dp_image_luma (difference);
    g_assert_cmpfloat_with_epsilon (shown->data[0], 128 + 6.4 * (b->data[0] - a->data[0]), 2);
    g_assert_true (dp_image_compare (photo, photo, &psnr_db, &ssim, NULL));
    g_assert_true (isinf (psnr_db));
    g_assert_cmpfloat_with_epsilon (ssim, 1, 1e-6);
}

/* The left pixel is partly clear, and the right one is not seen at all. */
static void
test_compare_rgb (void)
{
    static const guint8 before[] = {100, 100, 100, 102, 0, 0, 0, 0};
    static const guint8 after[] = {105, 100, 90, 102, 200, 9, 70, 0};
    g_autoptr (DpImage) a = dp_image_new_from_pixels (before, 2, 1, 4, 8, NULL);
    g_autoptr (DpImage) b = dp_image_new_from_pixels (after, 2, 1, 4, 8, NULL);
    g_autoptr (DpImage) grey =
        dp_image_new_from_pixels ((guint8[]){100, 102, 7, 0}, 2, 1, 2, 4, NULL);
    g_autoptr (DpImage) narrow = dp_image_new_from_pixels (before, 1, 1, 4, 4, NULL);
    g_autoptr (GError) error = NULL;
    double psnr_db, mse = (2 * 2 + 4 * 4) / 6.0;

    g_assert_cmpfloat_with_epsilon (dp_image_colour_mse (a, b, NULL), mse, 1e-4);
    g_assert_cmpfloat_with_epsilon (dp_image_colour_mse (grey, b, NULL), mse, 1e-4);
    g_assert_true (dp_image_compare_rgb (a, b, &psnr_db, NULL));
    g_assert_cmpfloat_with_epsilon (psnr_db, 10 * log10 (255 * 255 * 0.2 / mse), 1e-3);
    g_assert_true (dp_image_compare_rgb (a, a, &psnr_db, NULL));
    g_assert_true (isinf (psnr_db));

    g_autoptr (DpImage) difference = dp_image_new_rgb_difference (a, b, NULL);
    g_assert_cmpmem (difference->pixels->data, 6, ((guint8[]){163, 128, 58, 128, 128, 128}), 6);
    g_autoptr (DpImage) plain = dp_image_new_rgb_difference (grey, grey, NULL);
    g_assert_cmpint (plain->pixels->n_channels, ==, 1);

    g_assert_false (dp_image_compare_rgb (a, narrow, &psnr_db, &error));
    assert_mentions (error->message, "2x1 and 1x1");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/resample/any-size", test_any_size);
    g_test_add_func ("/resample/flat-stays-flat", test_flat_stays_flat);
    g_test_add_func ("/resample/bands", test_bands);
    g_test_add_func ("/resample/blur-is-gaussian", test_blur_is_gaussian);
    g_test_add_func ("/resample/compare", test_compare);
    g_test_add_func ("/resample/compare-rgb", test_compare_rgb);
    return run_in_scratch ();
}
