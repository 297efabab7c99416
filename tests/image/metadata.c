/* The metadata policy, as exiftool sees it. */
#include "image/support.h"

#include <math.h>

#define ALL_TAGS "Rotate 90 CW\nAda\nBeach\nNice\nhello\nDisplay Device Profile\nRGB\n"

static void
test_kept_and_stripped (gconstpointer name)
{
    make_tagged (name);
    for (DpFormat format = DP_FORMAT_PNG; format <= DP_FORMAT_JPEG; format++) {
        g_autofree char *notes = rewrite_file (name, format, FALSE);
        g_assert_cmpstr (notes, ==, "");
        assert_tags (ALL_TAGS);
        shell ("exiftool -b -ICC_Profile out | cmp - profile.icc");

        g_free (rewrite_file (name, format, TRUE));
        assert_tags ("Rotate 90 CW\nDisplay Device Profile\nRGB\n");
    }
    g_autoptr (DpImage) image = load (name);
    g_autoptr (DpImage) attacked = dp_attack (image, "none", 0, NULL);
    save (attacked, DP_FORMAT_SAME, "out");
    assert_tags ("");
    g_assert_true (isinf (pixel_psnr (image, attacked)));
}

static void
test_changes_are_told (void)
{
    static const struct {
        const char *options;
        DpFormat format;
        const char *words;
    } cases[] = {
        {"PNG8:in", DP_FORMAT_SAME, "true colour"},
        {"-colorspace gray -depth 2 png:in", DP_FORMAT_SAME, "8-bit"},
        {"PNG32:in", DP_FORMAT_JPEG, "onto white"},
        {"-depth 16 PNG48:in", DP_FORMAT_JPEG, "16"},
        {"-set title x png:in", DP_FORMAT_JPEG, "left out"},
        {"-colorspace CMYK jpg:in", DP_FORMAT_PNG, "became RGB"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        shell ("convert photo.png %s", cases[i].options);
        g_autofree char *notes = rewrite_file ("in", cases[i].format, FALSE);
        assert_mentions (notes, cases[i].words);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/metadata/jpeg", "tagged.jpg", test_kept_and_stripped);
    g_test_add_data_func ("/metadata/png", "tagged.png", test_kept_and_stripped);
    g_test_add_func ("/metadata/changes-are-told", test_changes_are_told);
    return run_in_scratch ();
}
