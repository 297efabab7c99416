/* Tests what is peculiar to PNG. */
#include "image/support.h"

/* Against 16-bit RGBA in the machine's byte order. */
static void
assert_samples (const DpRaster *raster, const char *path)
{
    g_autoptr (GBytes) file = read_file (path);
    const guint16 *expected = g_bytes_get_data (file, NULL);
    gsize area = (gsize) raster->width * raster->height;
    int n_colours = dp_raster_n_colours (raster), scale = 65535 / dp_sample_max (raster->depth);

    g_assert_cmpuint (g_bytes_get_size (file), ==, 8 * area);
    for (gsize i = 0; i < area; i++)
        for (int c = 0; c < 3 + dp_raster_has_alpha (raster); c++) {
            gsize at = i * raster->n_channels + (c == 3 ? n_colours : c % n_colours);
            g_assert_cmpint (dp_sample_get (raster->data, at, raster->depth) * scale, ==,
                             expected[4 * i + c]);
        }
    for (gsize i = 0; !dp_raster_has_alpha (raster) && i < area; i++)
        g_assert_cmpint (expected[4 * i + 3], ==, 65535);
}

static void
check_suite_file (const char *path, const char *name)
{
    g_autofree char *raw = g_strdup_printf ("suite/%.8s.rgba", name);
    g_autofree char *out = g_strdup_printf ("suite/%s", name);
    g_autoptr (DpImage) image = load (path);

    assert_samples (image->pixels, raw);
    save (image, DP_FORMAT_SAME, out);
    g_autoptr (DpImage) again = load (out);
    assert_samples (again->pixels, raw);

    g_autoptr (GBytes) before = read_file (path);
    g_autoptr (GBytes) after = read_file (out);
    if (!image->widening)
        g_assert_cmpmem (g_bytes_get_data (after, NULL), PNG_HEADER_END,
                         g_bytes_get_data (before, NULL), PNG_HEADER_END);
}

static void
test_png_suite (void)
{
    g_autofree char *suite = find_shared ("pngsuite");
    if (!suite)
        return;
    g_autoptr (GDir) directory = g_dir_open (suite, 0, NULL);
    int n_valid = 0, n_invalid = 0;

    shell ("mkdir suite; mogrify -path suite -set colorspace sRGB -depth 16 -format rgba "
           "'%s'/[!x]*.png",
           suite);
    for (const char *name; (name = g_dir_read_name (directory));) {
        g_autofree char *path = g_build_filename (suite, name, NULL);
        if (!g_str_has_suffix (name, ".png"))
            continue;
        if (name[0] == 'x') {
            g_assert_null (dp_image_new_from_file (path, NULL, NULL));
            n_invalid++;
        } else {
            check_suite_file (path, name);
            n_valid++;
        }
    }
    g_assert_cmpint (n_valid, >=, 160);
    g_assert_cmpint (n_invalid, ==, 14);
    /* pngcheck takes the year 1970 for an error, in the original too. */
    shell ("rm suite/cm7n0g04.png; pngcheck -q suite/*.png");
}

/* libpng has a limit of its own, 8 MB, on the size of a chunk. */
static void
test_long_chunk (void)
{
    shell ("head -c 9000000 /dev/zero | tr '\\0' x >long.txt; cp photo.png long.png; "
           "exiftool -q -q -m -overwrite_original '-XMP-dc:Description<=long.txt' long.png");
    g_free (rewrite_file ("long.png", DP_FORMAT_SAME, FALSE));
    shell ("exiftool -b -XMP-dc:Description out | cmp - long.txt");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/png/png-suite", test_png_suite);
    g_test_add_func ("/png/long-chunk", test_long_chunk);
    return run_in_scratch ();
}
