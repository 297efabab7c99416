/* GIF files, as ImageMagick writes and reads them. */
#include "image/support.h"

#include <math.h>

static void
test_kinds (void)
{
    static const char *const kinds[] = {"", "-interlace GIF", "-colors 4",
                                        "-fuzz 8% -transparent gray50"};

    for (gsize i = 0; i < G_N_ELEMENTS (kinds) && has_format (DP_FORMAT_GIF); i++) {
        shell ("convert photo.png %s gif:in; convert gif:in PNG32:theirs", kinds[i]);
        assert_looks_like ("in", "theirs", INFINITY);
    }
}

static void
test_animation (void)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();

    if (!has_format (DP_FORMAT_GIF))
        return;
    shell ("convert photo.png \\( +clone -flop \\) gif:in; convert 'gif:in[0]' PNG32:theirs");
    assert_refused ("in", DP_ERROR_UNSUPPORTED, "animated GIF");
    dp_load_options_set_salvage (options, TRUE);
    g_autoptr (DpImage) first = dp_image_new_from_file ("in", options, NULL);
    g_autoptr (DpImage) theirs = load ("theirs");
    assert_mentions (dp_image_get_warning (first), "first frame");
    g_assert_true (isinf (pixel_psnr (first, theirs)));
}

static void
test_metadata (void)
{
    if (!has_format (DP_FORMAT_GIF))
        return;
    make_tagged ("tagged.gif");
    g_free (rewrite_file ("tagged.gif", DP_FORMAT_SAME, FALSE));
    assert_prints ("exiftool -s3 -Title -Comment -Warning out", "Beach\nhello\n");
    shell ("exiftool -b -ICC_Profile out | cmp - profile.icc");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/gif/kinds", test_kinds);
    g_test_add_func ("/gif/animation", test_animation);
    g_test_add_func ("/gif/metadata", test_metadata);
    return run_in_scratch ();
}
