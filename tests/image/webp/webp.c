/* Tests what is peculiar to WebP. */
#include "image/support.h"

static void
test_webp (void)
{
    make_tagged ("tagged.webp");
    g_autofree char *notes = rewrite_file ("tagged.webp", DP_FORMAT_SAME, FALSE);

    assert_mentions (notes, "became a PNG");
    assert_tags ("Rotate 90 CW\nAda\nBeach\nDisplay Device Profile\nRGB\n");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/webp/becomes-png", test_webp);
    return run_in_scratch ();
}
