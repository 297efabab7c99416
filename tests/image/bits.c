/* Host bits: what is written is read back from the file, at the least cost. */
#include "image/bits.h"
#include "image/support.h"

#include <math.h>

#define N_PIXELS (PHOTO_WIDTH * PHOTO_HEIGHT)

static GBytes *
bits_in_file (const DpImage *image)
{
    save (image, DP_FORMAT_SAME, "out");
    g_autoptr (DpImage) written = load ("out");
    return dp_image_read_bits (written, NULL);
}

/* Writes random bits, and returns the picture. */
static DpImage *
round_trip (const DpImage *image, gsize expected_bits)
{
    g_autoptr (GRand) rand = g_rand_new_with_seed (1);
    g_autoptr (GBytes) host = dp_image_read_bits (image, NULL);
    g_autofree guint8 *bits = g_malloc (expected_bits);

    g_assert_cmpuint (g_bytes_get_size (host), ==, expected_bits);
    for (gsize i = 0; i < expected_bits; i++)
        bits[i] = g_rand_boolean (rand);
    DpImage *written = dp_image_write_bits (image, bits, NULL);
    g_autoptr (GBytes) read = bits_in_file (written);
    g_assert_cmpmem (g_bytes_get_data (read, NULL), g_bytes_get_size (read), bits, expected_bits);
    return written;
}

static void
test_pixels (void)
{
    shell ("convert photo.png -level 40%%,60%% PNG24:clipped.png");
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) clipped = load ("clipped.png");
    g_autoptr (DpImage) written = round_trip (clipped, (gsize) 3 * N_PIXELS);
    g_autoptr (DpImage) balanced = round_trip (photo, (gsize) 3 * N_PIXELS);
    double psnr_db;

    for (int i = 0; i < 3 * N_PIXELS; i++)
        g_assert_cmpint (ABS (written->pixels->data[i] - clipped->pixels->data[i]), <=, 1);
    /* Random signs would give 54.6 dB. */
    dp_image_compare (photo, balanced, &psnr_db, NULL, NULL);
    g_assert_cmpfloat (psnr_db, >, 57);
}

static void
test_clear_pixels_hold_none (void)
{
    shell ("convert -size 20x10 xc:'gray(1)' xc:'gray(2)' xc:'gray(3)' -append -transparent "
           "'gray(2)' -define png:color-type=0 -define png:bit-depth=8 keyed.png");
    g_autoptr (DpImage) keyed = load ("keyed.png");

    g_assert_true (keyed->pixels->has_key);
    dp_image_free (round_trip (keyed, 400));
}

static void
test_jpeg (void)
{
    shell ("cjpeg photo.ppm >in.jpg");
    g_autoptr (DpImage) image = load ("in.jpg");
    g_autoptr (DpImage) written = round_trip (image, (gsize) 38 * 26 * DP_BITS_PER_BLOCK);

    g_assert_cmpint (dp_image_get_format (written), ==, DP_FORMAT_JPEG);
    g_assert_cmpfloat (pixel_psnr (image, written), >, 43);
}

static void
test_channel (void)
{
    shell ("cjpeg photo.ppm >in.jpg; convert photo.png -depth 16 PNG64:deep.png");
    static const char *const names[] = {"photo.png", "deep.png", "in.jpg"};

    for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
        g_autoptr (DpImage) image = load (names[i]);
        g_autoptr (DpImage) attacked = dp_attack (image, "bsc:0.1", 1, NULL);
        g_autoptr (GBytes) before = dp_image_read_bits (image, NULL);
        g_autoptr (GBytes) after = bits_in_file (attacked);
        gsize n, n_flipped = 0;
        const guint8 *sent = g_bytes_get_data (before, &n), *got = g_bytes_get_data (after, NULL);

        g_assert_cmpuint (g_bytes_get_size (after), ==, n);
        for (gsize k = 0; k < n; k++)
            n_flipped += sent[k] != got[k];
        g_assert_cmpfloat_with_epsilon ((double) n_flipped / n, 0.1, 4 * sqrt (0.09 / n));
    }
}

static void
test_first_bits (void)
{
    static const char *const names[] = {"photo.png", "clear.png", "in.jpg", "scans.jpg",
                                        "thin.jpg"};
    static const gsize counts[] = {1, 1000, 3000, 1000000};

    shell ("convert photo.png -alpha set -region 301x90+0+0 -alpha transparent PNG32:clear.png; "
           "cjpeg -restart 1 photo.ppm >in.jpg; cjpeg -progressive photo.ppm >scans.jpg; "
           "cjpeg -arithmetic -sample 1x1,2x2,2x2 photo.ppm >thin.jpg");
    for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
        g_autoptr (DpImage) image = load (names[i]);
        g_autoptr (GBytes) all = dp_image_read_bits (image, NULL);

        for (gsize j = 0; j < G_N_ELEMENTS (counts); j++) {
            g_autoptr (GBytes) first = dp_image_read_first_bits (image, counts[j], NULL);
            g_assert_cmpmem (g_bytes_get_data (first, NULL), g_bytes_get_size (first),
                             g_bytes_get_data (all, NULL), MIN (counts[j], g_bytes_get_size (all)));
        }
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/bits/pixels", test_pixels);
    g_test_add_func ("/bits/clear-pixels-hold-none", test_clear_pixels_hold_none);
    g_test_add_func ("/bits/jpeg", test_jpeg);
    g_test_add_func ("/bits/channel", test_channel);
    g_test_add_func ("/bits/first-bits", test_first_bits);
    return run_in_scratch ();
}
