/* Tests what is peculiar to JPEG. */
#include "image/support.h"

static void
test_second_picture (gconstpointer name)
{
    g_autofree char *path = find_shared (name);

    if (!path)
        return;
    g_free (rewrite_file (path, DP_FORMAT_SAME, FALSE));
    shell ("exiftool -b -MPImage2 '%s' >second; djpeg second >/dev/null; "
           "exiftool -b -MPImage2 out | cmp - second",
           path);

    g_autofree char *notes = rewrite_file (path, DP_FORMAT_SAME, TRUE);
    g_autofree char *left = shell_output ("exiftool -MPF:all out");
    assert_mentions (notes, "second picture");
    g_assert_cmpstr (left, ==, "");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/jpeg/gain-map", "ordinary/phone-iphone-p3-gainmap-mpf.jpg",
                          test_second_picture);
    g_test_add_data_func ("/jpeg/stereo", "ordinary/camera-stereo-mpo-trailing-image.jpg",
                          test_second_picture);
    return run_in_scratch ();
}
