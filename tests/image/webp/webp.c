/* Tests what is peculiar to WebP. */
#include "image/support.h"

#include <math.h>

static void
test_webp (void)
{
    make_tagged ("tagged.webp");
    g_autofree char *notes = rewrite_file ("tagged.webp", DP_FORMAT_SAME, FALSE);

    assert_mentions (notes, "became a PNG");
    assert_tags ("Rotate 90 CW\nAda\nBeach\nDisplay Device Profile\nRGB\n");
}

static void
test_cut_in_metadata (void)
{
    make_tagged ("tagged.webp");
    shell ("head -c -10 tagged.webp >in");
    assert_refused ("in", DP_ERROR_CORRUPT, "truncated");
}

static void
test_first_frame (void)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    g_autoptr (DpImage) photo = load ("photo.png");

    shell ("convert photo.png -flop b.png; img2webp photo.png b.png -o in 2>&1");
    dp_load_options_set_salvage (options, TRUE);
    g_autoptr (DpImage) first = dp_image_new_from_file ("in", options, NULL);
    assert_mentions (dp_image_get_warning (first), "first frame");
    g_assert_true (isinf (pixel_psnr (first, photo)));
}

static void
test_loss_is_as_it_was (void)
{
    shell ("cwebp -quiet -lossless photo.png -o in");
    g_free (rewrite_file ("in", DP_FORMAT_WEBP, FALSE));
    assert_prints ("webpinfo out | grep -o Loss[a-z]*", "Lossless\n");
    shell ("cwebp -quiet photo.png -o in");
    g_free (rewrite_file ("in", DP_FORMAT_WEBP, FALSE));
    assert_prints ("webpinfo out | grep -o Loss[a-z]*", "Lossy\n");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/webp/becomes-png", test_webp);
    g_test_add_func ("/webp/cut-in-metadata", test_cut_in_metadata);
    g_test_add_func ("/webp/first-frame", test_first_frame);
    g_test_add_func ("/webp/loss-is-as-it-was", test_loss_is_as_it_was);
    return run_in_scratch ();
}
