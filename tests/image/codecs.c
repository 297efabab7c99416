/* What holds for each of the further formats: metadata, depth, alpha, limits and cut files. */
#include "image/support.h"

#include <math.h>

typedef struct {
    DpFormat format;
    const char *maker; /* writes photo.png to "whole" with a public tool */
    const char *tags;  /* what exiftool reads of those that make_tagged sets */
} Codec;

#define USUAL_TAGS "Rotate 90 CW\nAda\nBeach\n"
#define PROFILE_TAGS "Display Device Profile\nRGB\n"

static const Codec codecs[] = {
    {DP_FORMAT_WEBP, "cwebp -quiet photo.png -o whole", USUAL_TAGS PROFILE_TAGS},
    {DP_FORMAT_HEIC, "heif-enc -p preset=ultrafast photo.png -o a.heic; mv a.heic whole",
     USUAL_TAGS PROFILE_TAGS},
    {DP_FORMAT_AVIF, "avifenc -s 10 photo.png a.avif; mv a.avif whole", USUAL_TAGS PROFILE_TAGS},
    {DP_FORMAT_JPEG_XL, "cjxl -e 3 photo.png whole 2>&1", USUAL_TAGS},
    {DP_FORMAT_TIFF, "convert photo.png tiff:whole", USUAL_TAGS "Nice\n" PROFILE_TAGS},
    {DP_FORMAT_GIF, "convert photo.png gif:whole", NULL},
    {DP_FORMAT_BMP, "convert photo.png bmp:whole", NULL},
};

static void
test_limits_and_cuts (gconstpointer data)
{
    const Codec *codec = data;
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    g_autoptr (GError) error = NULL;

    if (codec->format != DP_FORMAT_BMP && !has_format (codec->format))
        return;
    shell ("%s", codec->maker);
    assert_looks_like ("whole", "photo.png", 28);
    dp_load_options_set_max_pixels (options, PHOTO_WIDTH * PHOTO_HEIGHT - 1);
    g_assert_null (dp_image_new_from_file ("whole", options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_LIMIT);

    g_autoptr (GBytes) whole = read_file ("whole");
    gsize size = g_bytes_get_size (whole), lengths[] = {24, 100, size / 2, size - 5};
    for (gsize i = 0; i < G_N_ELEMENTS (lengths); i++) {
        shell ("head -c %zu whole >in", lengths[i]);
        assert_refused ("in", DP_ERROR_CORRUPT, "truncated");
    }
}

/* The picture goes from JPEG into the format, through it once more, and back. */
static void
test_metadata (gconstpointer data)
{
    const Codec *codec = data;

    if (!has_format (codec->format))
        return;
    shell ("cjpeg -quality 95 photo.ppm >in.jpg; exiftool -q -overwrite_original -Orientation#=6 "
           "-Artist=Ada -XMP:Title=Beach -IPTC:City=Nice in.jpg");
    make_profile ("made.icc");
    shell ("exiftool -q -overwrite_original '-ICC_Profile<=made.icc' in.jpg");
    g_autofree char *notes = rewrite_file ("in.jpg", codec->format, FALSE);
    gboolean has_iptc = codec->format != DP_FORMAT_WEBP && codec->format != DP_FORMAT_JPEG_XL;
    g_assert_cmpstr (notes, ==,
                     has_iptc ? "" : "the IPTC data does not fit the new format, and was left out");

    shell ("mv out first");
    g_autofree char *again = rewrite_file ("first", codec->format, FALSE);
    g_assert_cmpstr (again, ==, "");
    shell ("cp out second");
    assert_tags (codec->tags);

    g_free (rewrite_file ("second", DP_FORMAT_JPEG, FALSE));
    assert_tags (has_iptc ? USUAL_TAGS "Nice\n" PROFILE_TAGS : USUAL_TAGS PROFILE_TAGS);
    shell ("exiftool -b -ICC_Profile out | cmp - made.icc");
    g_free (rewrite_file ("second", codec->format, TRUE));
    shell ("mv out stripped");
    g_free (rewrite_file ("stripped", DP_FORMAT_JPEG, FALSE));
    assert_tags ("Rotate 90 CW\n" PROFILE_TAGS);
}

static void
test_lossless (gconstpointer data)
{
    static const char *const kinds[] = {
        "PNG24:in", "-colorspace gray png:in",
        "\\( +clone -colorspace gray -flop \\) -compose CopyOpacity -composite PNG32:in",
        "-colorspace gray \\( +clone -flop \\) -compose CopyOpacity -composite png:in"};
    DpFormat format = ((const Codec *) data)->format;

    for (gsize i = 0; i < G_N_ELEMENTS (kinds) && has_format (format); i++) {
        shell ("convert photo.png -crop 99x71+0+0 +repage -depth 8 %s", kinds[i]);
        g_autoptr (DpImage) image = load ("in");
        g_autoptr (GBytes) file = dp_image_encode (image, format, 100, NULL);
        g_autoptr (DpImage) back = dp_image_new_from_data (g_bytes_get_data (file, NULL),
                                                           g_bytes_get_size (file), NULL, NULL);

        g_assert_cmpint (dp_image_get_format (back), ==, format);
        g_assert_true (isinf (pixel_psnr (image, back)));
        if (format != DP_FORMAT_WEBP)
            g_assert_cmpint (back->pixels->n_channels, ==, image->pixels->n_channels);
    }
}

/* A viewer that turns the file shows what ImageMagick makes of the JPEG that it came from. */
static void
test_orientations (gconstpointer data)
{
    DpFormat format = ((const Codec *) data)->format;

    if (!has_format (format))
        return;
    shell ("convert photo.png -crop 99x70+0+0 +repage -quality 95 in.jpg; exiftool -q "
           "-overwrite_original -Orientation#=8 in.jpg");
    for (int orientation = 1; orientation <= 8; orientation++) {
        shell ("perl -0777 -pi -e 's/(\\x01\\x12\\0\\x03\\0\\0\\0\\x01\\0)./$1\\x0%d/s' in.jpg; "
               "convert in.jpg -auto-orient -strip PNG24:upright.png",
               orientation);
        g_free (rewrite_file ("in.jpg", format, FALSE));
        if (format == DP_FORMAT_AVIF)
            shell ("cp out out.avif; heif-convert --quiet out.avif seen.png");
        assert_looks_like ("seen.png", "upright.png", 40);
        assert_looks_like ("out", "in.jpg", 40);
        g_autoptr (DpImage) image = load ("out");
        g_assert_cmpint (image->metadata->orientation, ==, orientation);
    }
}

static void
add_test (const Codec *codec, const char *name, GTestDataFunc test)
{
    g_autofree char *path =
        g_strdup_printf ("/codecs/%s/%s", dp_format_get_ending (codec->format), name);
    g_test_add_data_func (path, codec, test);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    for (const Codec *codec = codecs; codec < codecs + G_N_ELEMENTS (codecs); codec++) {
        add_test (codec, "limits-and-cuts", test_limits_and_cuts);
        if (codec->tags) {
            add_test (codec, "metadata", test_metadata);
            add_test (codec, "lossless", test_lossless);
        }
        if (codec->format >= DP_FORMAT_HEIC && codec->format <= DP_FORMAT_JPEG_XL)
            add_test (codec, "orientations", test_orientations);
    }
    return run_in_scratch ();
}
