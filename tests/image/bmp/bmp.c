/* Bitmaps, as ImageMagick writes and reads them. */
#include "image/support.h"

#include <math.h>

static void
test_kinds (void)
{
    static const struct {
        const char *options;
        double psnr_db;
    } kinds[] = {
        {"BMP:in", INFINITY},
        {"BMP2:in", INFINITY},
        {"-colors 200 BMP2:in", INFINITY},
        {"-colors 200 -compress RLE BMP3:in", INFINITY},
        {"-colors 200 -compress None BMP3:in", INFINITY},
        {"-colors 12 BMP3:in", INFINITY},
        {"-monochrome BMP3:in", INFINITY},
        {"-alpha set -channel A -fx '0.1+i/w*0.9' BMP:in", INFINITY},
        /* Readers widen five bits in different ways. */
        {"-define bmp:subtype=RGB565 BMP:in", 48},
        {"-define bmp:subtype=RGB555 BMP:in", 48},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++) {
        shell ("convert photo.png -crop 61x40+0+0 +repage %s; convert bmp:in PNG32:theirs",
               kinds[i].options);
        assert_looks_like ("in", "theirs", kinds[i].psnr_db);
    }
}

/* From the bottom up: a run, three indices, the end of the row, a jump, a run, and the end. */
static void
test_four_bit_runs (void)
{
    static const char file[] =
        "BM\0\0\0\0\0\0\0\0\x42\0\0\0\x28\0\0\0\6\0\0\0\2\0\0\0\1\0\4\0\2\0\0\0"
        "\0\0\0\0\0\0\0\0\0\0\0\0\3\0\0\0\0\0\0\0\0\0\0\0\1\1\1\0\2\2\2\0"
        "\3\x12\0\3\x20\x10\0\0\0\2\2\0\2\x21\0\1";
    g_autoptr (DpImage) image = dp_image_new_from_data (file, sizeof file - 1, NULL, NULL);
    g_autoptr (GBytes) grey = dp_image_to_pixels (image, 1, NULL);

    g_assert_cmpmem (g_bytes_get_data (grey, NULL), g_bytes_get_size (grey),
                     "\0\0\2\1\0\0\1\2\1\2\0\1", 12);
}

static void
test_metadata (void)
{
    make_profile ("made.icc");
    shell ("convert photo.png -profile made.icc -units PixelsPerInch -density 300 bmp:in");
    g_autofree char *notes = rewrite_file ("in", DP_FORMAT_SAME, FALSE);

    g_assert_cmpstr (notes, ==, "BMP is read but not written, so the picture became a PNG");
    shell ("exiftool -b -ICC_Profile out | cmp - made.icc");
    assert_prints ("exiftool -s3 -PixelsPerUnitX out", "11811\n");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/bmp/kinds", test_kinds);
    g_test_add_func ("/bmp/four-bit-runs", test_four_bit_runs);
    g_test_add_func ("/bmp/metadata", test_metadata);
    return run_in_scratch ();
}
