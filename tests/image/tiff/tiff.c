/* TIFF files, as ImageMagick writes and reads them. */
#include "image/support.h"

#include <math.h>
#include <string.h>

#define ALPHA "-alpha set -channel A -evaluate set 60% +channel "

static void
test_kinds (void)
{
    static const struct {
        const char *options;
        double psnr_db;
        const char *written; /* bits, compression and photometric interpretation */
    } kinds[] = {
        {"-compress None tiff:in", INFINITY, "8 8 8\n1\n2\n"},
        {"-depth 16 -compress LZW -define tiff:endian=msb tiff:in", INFINITY, "16 16 16\n5\n2\n"},
        {"-interlace Plane -define tiff:tile-geometry=32x48 -compress Zip tiff:in", INFINITY,
         "8 8 8\n8\n2\n"},
        {"-compress RLE TIFF64:in", INFINITY, "8 8 8\n32773\n2\n"},
        {"-colors 14 -type Palette -compress LZW tiff:in", 50, "8 8 8\n5\n2\n"},
        {"-monochrome -compress Group4 tiff:in", INFINITY, "8\n8\n1\n"},
        {"-colorspace gray -depth 12 -compress None tiff:in", 50, "16\n1\n1\n"},
        {"-colorspace YCbCr -compress JPEG tiff:in", 35, "8 8 8\n8\n2\n"},
        {ALPHA "-compress LZW tiff:in", INFINITY, "8 8 8 8\n5\n2\n"},
        {ALPHA "-define tiff:alpha=associated -compress LZW tiff:in", 50, "8 8 8 8\n5\n2\n"},
        {"-colorspace CMYK -compress LZW tiff:in", 50, "8 8 8 8\n5\n5\n"},
        {"-colorspace CMYK -depth 16 " ALPHA "-compress LZW tiff:in", 50, "16 16 16 16 16\n5\n5\n"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (kinds) && has_format (DP_FORMAT_TIFF); i++) {
        shell ("convert photo.png %s; convert tiff:in -colorspace sRGB PNG64:theirs",
               kinds[i].options);
        assert_looks_like ("in", "theirs", kinds[i].psnr_db);
        g_free (rewrite_file ("in", DP_FORMAT_SAME, FALSE));
        assert_prints (
            "exiftool -n -s3 -BitsPerSample -Compression -PhotometricInterpretation -Warning out",
            kinds[i].written);
        /* Under alpha, the change of 45 dB is made larger. */
        assert_looks_like ("out", "in", strstr (kinds[i].options, ALPHA) ? 41 : 44);
    }
}

/* ImageMagick gives each pixel the most black that it can take, so one other ink is always absent.
 */
static void
test_inks_follow (void)
{
    if (!has_format (DP_FORMAT_TIFF))
        return;
    shell ("convert photo.png -colorspace CMYK tiff:in");
    g_autoptr (DpImage) image = load ("in");
    save (image, DP_FORMAT_SAME, "out");
    assert_prints ("identify -format '%#\n' tiff:in tiff:out | uniq | wc -l", "1\n");

    g_autoptr (DpImage) painted = paint (image, DP_FORMAT_SAME, FALSE, NULL);
    save (painted, DP_FORMAT_SAME, "out");
    g_autoptr (DpImage) written = load ("out");
    g_assert_cmpfloat (dp_image_mse (painted, written), <, 0.1 * dp_image_mse (painted, image));
}

static void
test_tags (void)
{
    if (!has_format (DP_FORMAT_TIFF))
        return;
    make_tagged ("tagged.tif");
    shell ("exiftool -q -overwrite_original -GPSLatitude=43.7 -ExifIFD:ISO=200 -XResolution=300 "
           "-Photoshop:URL=here tagged.tif");
    g_autofree char *notes = rewrite_file ("tagged.tif", DP_FORMAT_SAME, FALSE);
    g_assert_cmpstr (notes, ==, "");
    shell ("for name in tagged.tif out; do exiftool -a -G1 -b -json --System:all '--*Strip*' "
           "--FillOrder "
           "$name | grep -v SourceFile | tr -d , | sort >$name.tags; done; diff tagged.tif.tags "
           "out.tags");
}

static void
test_pages_and_refusals (void)
{
    if (!has_format (DP_FORMAT_TIFF))
        return;
    shell ("convert photo.png \\( +clone -flop \\) tiff:in");
    g_autofree char *notes = rewrite_file ("in", DP_FORMAT_SAME, FALSE);
    assert_mentions (notes, "further pages");
    assert_looks_like ("seen.png", "photo.png", 44);

    shell ("convert photo.png -colorspace Lab tiff:in");
    g_autofree char *converted = rewrite_file ("in", DP_FORMAT_SAME, FALSE);
    assert_mentions (converted, "became 8-bit RGB");
    shell (
        "convert photo.png -define quantum:format=floating-point -depth 32 -compress Zip tiff:in");
    assert_refused ("in", DP_ERROR_UNSUPPORTED, "floating-point");
    shell ("convert photo.png in.tif; exiftool -q -overwrite_original -DNGVersion=1.4.0.0 in.tif");
    assert_refused ("in.tif", DP_ERROR_UNSUPPORTED, "camera raw");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/tiff/kinds", test_kinds);
    g_test_add_func ("/tiff/inks-follow", test_inks_follow);
    g_test_add_func ("/tiff/tags", test_tags);
    g_test_add_func ("/tiff/pages-and-refusals", test_pages_and_refusals);
    return run_in_scratch ();
}
