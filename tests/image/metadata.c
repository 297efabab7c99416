/* The metadata policy, as exiftool sees it. */
#include "image/support.h"

#include <math.h>

#define TAGS "-Orientation -Artist -Title -City -Comment -ProfileClass -ColorSpaceData"
#define ALL_TAGS "Rotate 90 CW\nAda\nBeach\nNice\nhello\nDisplay Device Profile\nRGB\n"

/* The profile is larger than a JPEG segment. */
static void
make_tagged (const char *name)
{
    shell ("{ printf '\\0\\1\\100\\0....\\2...mntrRGB XYZ ............acsp'; "
           "head -c 28 /dev/zero; printf '\\0\\0\\366\\326\\0\\1\\0\\0\\0\\0\\323\\055'; "
           "head -c 48 /dev/zero; printf '\\0\\0\\0\\1junk\\0\\0\\0\\220\\0\\0\\0\\4'; "
           "head -c 81776 photo.ppm; } >profile.icc; convert photo.png "
           "-strip %s; "
           "exiftool -q -q -m -overwrite_original -EXIF:Orientation#=6 -EXIF:Artist=Ada "
           "-XMP:Title=Beach "
           "-IPTC:City=Nice -Comment=hello '-ICC_Profile<=profile.icc' %s",
           name, name);
}

static void
assert_tags (const char *expected)
{
    g_autofree char *found = shell_output ("exiftool -s3 " TAGS " out");
    g_assert_cmpstr (found, ==, expected);
}

/* Paints the file @name into "out", and returns the notes. */
static char *
rewrite (const char *name, DpFormat format, gboolean strip)
{
    g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
    g_autoptr (DpImage) image = load (name);
    g_autoptr (DpImage) painted = paint (image, format, strip, notes);

    save (painted, DP_FORMAT_SAME, "out");
    shell (dp_image_get_format (painted) == DP_FORMAT_PNG ? "pngcheck -q out"
                                                          : "djpeg -strict out >/dev/null");
    g_ptr_array_add (notes, NULL);
    return g_strjoinv ("\n", (char **) notes->pdata);
}

static void
test_kept_and_stripped (gconstpointer name)
{
    make_tagged (name);
    for (DpFormat format = DP_FORMAT_PNG; format <= DP_FORMAT_JPEG; format++) {
        g_autofree char *notes = rewrite (name, format, FALSE);
        g_assert_cmpstr (notes, ==, "");
        assert_tags (ALL_TAGS);
        shell ("exiftool -b -ICC_Profile out | cmp - profile.icc");

        g_free (rewrite (name, format, TRUE));
        assert_tags ("Rotate 90 CW\nDisplay Device Profile\nRGB\n");
    }
    g_autoptr (DpImage) image = load (name);
    g_autoptr (DpImage) attacked = dp_attack (image, "none", 0, NULL);
    save (attacked, DP_FORMAT_SAME, "out");
    assert_tags ("");
    g_assert_true (isinf (pixel_psnr (image, attacked)));
}

static void
test_webp (void)
{
    make_tagged ("tagged.webp");
    g_autofree char *notes = rewrite ("tagged.webp", DP_FORMAT_SAME, FALSE);

    assert_mentions (notes, "became a PNG");
    assert_tags ("Rotate 90 CW\nAda\nBeach\nDisplay Device Profile\nRGB\n");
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
        g_autofree char *notes = rewrite ("in", cases[i].format, FALSE);
        assert_mentions (notes, cases[i].words);
    }
}

static void
test_second_picture (gconstpointer name)
{
    g_autofree char *path = find_shared (name);

    if (!path)
        return;
    g_free (rewrite (path, DP_FORMAT_SAME, FALSE));
    shell ("exiftool -b -MPImage2 '%s' >second; djpeg second >/dev/null; "
           "exiftool -b -MPImage2 out | cmp - second",
           path);

    g_autofree char *notes = rewrite (path, DP_FORMAT_SAME, TRUE);
    g_autofree char *left = shell_output ("exiftool -MPF:all out");
    assert_mentions (notes, "second picture");
    g_assert_cmpstr (left, ==, "");
}

/* libpng has a limit of its own, 8 MB, on the size of a chunk. */
static void
test_long_chunk (void)
{
    shell ("head -c 9000000 /dev/zero | tr '\\0' x >long.txt; cp photo.png long.png; "
           "exiftool -q -q -m -overwrite_original '-XMP-dc:Description<=long.txt' long.png");
    g_free (rewrite ("long.png", DP_FORMAT_SAME, FALSE));
    shell ("exiftool -b -XMP-dc:Description out | cmp - long.txt");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/metadata/jpeg", "tagged.jpg", test_kept_and_stripped);
    g_test_add_data_func ("/metadata/png", "tagged.png", test_kept_and_stripped);
    g_test_add_func ("/metadata/webp", test_webp);
    g_test_add_func ("/metadata/long-chunk", test_long_chunk);
    g_test_add_func ("/metadata/changes-are-told", test_changes_are_told);
    g_test_add_data_func ("/metadata/gain-map", "ordinary/phone-iphone-p3-gainmap-mpf.jpg",
                          test_second_picture);
    g_test_add_data_func ("/metadata/stereo", "ordinary/camera-stereo-mpo-trailing-image.jpg",
                          test_second_picture);
    return run_in_scratch ();
}
