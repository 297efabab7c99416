/* The quick ways to a picture's colours agree with the plain ones. */
#include "image/colours.h"
#include "image/support.h"

/* A JPEG is shrunk as it is decoded, and a PNG of the same pixels only afterwards. */
static void
test_shrunk_jpeg (void)
{
    shell ("convert photo.png -resize 400%% -sampling-factor 2x2 -quality 90 in.jpg && "
           "djpeg in.jpg | convert - in.png");
    g_autoptr (DpImage) jpeg = load ("in.jpg");
    g_autoptr (DpImage) png = load ("in.png");
    const DpArea areas[] = {{0, 0, 4 * PHOTO_WIDTH, 4 * PHOTO_HEIGHT}, {333, 101, 801, 650}};

    for (gsize i = 0; i < G_N_ELEMENTS (areas); i++)
        for (int ratio = 2; ratio <= 16; ratio *= 2) {
            int width = areas[i].width / ratio, height = areas[i].height / ratio;
            g_auto (DpColours) quick, plain;
            g_assert_true (dp_colours_init (&quick, jpeg, &areas[i], width, height));
            g_assert_true (dp_colours_init (&plain, png, &areas[i], width, height));
            g_assert_cmpfloat (dp_plane_mse (quick.luma, plain.luma), <, 0.5);
            g_assert_cmpfloat (dp_plane_mse (quick.cb, plain.cb), <, 0.1);
            g_assert_cmpfloat (dp_plane_mse (quick.cr, plain.cr), <, 0.1);
        }
}

/* Pictures of 8 bits are compared as integers, and those of 16 as floats. */
static void
test_psnr_is_imagemagicks (gconstpointer type)
{
    for (int depth = 8; depth <= 16; depth += 8) {
        shell ("convert photo.png -type %s -depth 8 a.pnm && convert a.pnm -negate b.pnm && "
               "convert a.pnm -define png:bit-depth=%d a.png && convert b.pnm b.png",
               (const char *) type, depth);
        g_autofree char *theirs =
            shell_output ("compare -metric PSNR a.pnm b.pnm null: 2>&1 || true");
        g_autoptr (DpImage) a = load ("a.png");
        g_autoptr (DpImage) b = load ("b.png");
        double psnr_db;
        g_assert_cmpint (a->pixels->depth, ==, depth);
        g_assert_true (dp_image_compare_rgb (a, b, &psnr_db, NULL));
        g_assert_cmpfloat_with_epsilon (psnr_db, g_ascii_strtod (theirs, NULL), 1e-3);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/colours/shrunk-jpeg", test_shrunk_jpeg);
    g_test_add_data_func ("/colours/psnr/rgb", "TrueColor", test_psnr_is_imagemagicks);
    g_test_add_data_func ("/colours/psnr/grey", "Grayscale", test_psnr_is_imagemagicks);
    return run_in_scratch ();
}
