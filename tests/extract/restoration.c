/* Dim and blurred pictures are judged as such, and their tiles are read. */
#include "extract/lattice/restoration.h"
#include "extract/scene.h"

#include <math.h>
#include <string.h>

#define SIDE 400

static DpRestoration
guess_after (const DpImage *image, const char *chain, gboolean is_needed)
{
    g_autoptr (DpImage) damaged = dp_attack (image, chain, 0, NULL);
    g_autoptr (DpPlane) luma = dp_image_luma (damaged);
    DpRestoration restoration;
    g_assert_cmpint (dp_restoration_guess (&restoration, luma), ==, is_needed);
    return restoration;
}

static void
test_guess (void)
{
    g_autoptr (DpImage) photo = take_picture (make_photo (SIDE, SIDE, 1));
    g_autoptr (DpImage) image = dp_attack (photo, "contrast:1.5", 0, NULL);
    guess_after (image, "jpeg:75", FALSE);
    g_assert_cmpfloat_with_epsilon (guess_after (image, "gain:0.2", TRUE).gain, 5, 1.5);
    g_assert_cmpfloat_with_epsilon (SIDE * guess_after (image, "blur:2", TRUE).blur, 2, 0.4);
    g_assert_cmpfloat_with_epsilon (SIDE * guess_after (image, "blur:3", TRUE).blur, 3, 0.6);
}

/* A blank picture has no spectrum to judge, and no range. */
static void
test_blank (void)
{
    for (int level = 0; level <= 240; level += 80) {
        g_autoptr (DpImage) image = make_blank (64, 48, (guint8) level);
        DpRestoration restoration = guess_after (image, "none", TRUE);
        g_assert_cmpfloat (restoration.gain, ==, 16);
        g_assert_true (isfinite (restoration.blur));
    }
}

static void
test_read (void)
{
    g_autoptr (DpImage) host = take_picture (make_photo (512, 512, 2));
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (32, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "crop:0.9", 0);
    const char *cases[][2] = {{"gain:0.15", "dimmed"}, {"blur:2.5", "blurred"}};
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), cases[i][0], key);
        g_assert_nonnull (dp_reading_get_message (reading));
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
        g_assert_nonnull (dp_reading_get_correction (reading));
        g_assert_nonnull (strstr (dp_reading_get_correction (reading), cases[i][1]));
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/restoration/guess", test_guess);
    g_test_add_func ("/restoration/blank", test_blank);
    g_test_add_func ("/restoration/read", test_read);
    return g_test_run ();
}
