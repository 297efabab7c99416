/* Decoding against public tools; refusals, limits and salvage. */
#include "image/support.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <zlib.h>

#define PNG_HEADER_END 33

static void
assert_refused (const char *path, int code, const char *words)
{
    g_autoptr (GError) error = NULL;

    g_assert_null (dp_image_new_from_file (path, NULL, &error));
    g_assert_error (error, DP_ERROR, code);
    assert_mentions (error->message, words);
}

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

static void
test_decoding (void)
{
    static const char *const makers[] = {
        "cjpeg -progressive photo.ppm >in", "cjpeg -rgb photo.ppm >in",
        "cjpeg -grayscale photo.ppm >in",   "convert photo.png -colorspace CMYK jpg:in",
        "cwebp -quiet photo.png -o in",     "cwebp -quiet -lossless photo.png -o in",
    };

    for (gsize i = 0; i < G_N_ELEMENTS (makers); i++) {
        shell ("%s; convert in -colorspace sRGB PNG48:theirs", makers[i]);
        g_autoptr (DpImage) ours = load ("in");
        g_autoptr (DpImage) theirs = load ("theirs");
        double psnr_db;

        g_assert_true (isinf (pixel_psnr (ours, theirs)));
        dp_image_compare (ours, theirs, &psnr_db, NULL, NULL);
        g_assert_cmpfloat (psnr_db, >, 58);
    }
}

/* Overwrites bytes of the frame header, from the marker's code on. */
static void
make_odd_jpeg (const char *options, const char *header, gsize size)
{
    shell ("cjpeg %s photo.ppm >in", options);
    g_autoptr (GByteArray) file = g_bytes_unref_to_array (read_file ("in"));
    guint8 *frame = memmem (file->data, file->len, "\0\x11\x08", 3);

    g_assert_nonnull (frame);
    memcpy (frame - 1, header, size);
    g_file_set_contents ("in", (char *) file->data, file->len, NULL);
}

/* A PNG with one more chunk, or another header. */
static void
make_odd_png (const char *name, const void *data, guint32 size)
{
    g_autoptr (GBytes) photo = read_file ("photo.png");
    const char *bytes = g_bytes_get_data (photo, NULL);
    g_autoptr (GString) file =
        g_string_new_len (bytes, strcmp (name, "IHDR") == 0 ? 8 : PNG_HEADER_END);
    guint32 length = GUINT32_TO_BE (size);
    guint32 checksum = GUINT32_TO_BE (crc32 (crc32 (0, (const Bytef *) name, 4), data, size));

    g_string_append_len (file, (char *) &length, 4);
    g_string_append (file, name);
    g_string_append_len (file, data, size);
    g_string_append_len (file, (char *) &checksum, 4);
    g_string_append_len (file, bytes + PNG_HEADER_END,
                         (gssize) g_bytes_get_size (photo) - PNG_HEADER_END);
    g_file_set_contents ("in", file->str, (gssize) file->len, NULL);
}

static void
test_named_refusals (void)
{
    static const char *const cases[][2] = {
        {"convert photo.png gif:in", "GIF"},
        {"convert photo.png tiff:in", "TIFF"},
        {"convert photo.png bmp:in", "BMP"},
        {"printf '....ftypheic....' >in", "HEIC"},
        {"printf '....ftypavif....' >in", "AVIF"},
        {"echo words >in", "not a PNG, JPEG or WebP"},
        {"ln -sf /dev/zero in", "not a PNG, JPEG or WebP"},
        {"rm in; convert photo.png -flop b.png; img2webp photo.png b.png -o in 2>&1",
         "animated WebP"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        shell ("%s", cases[i][0]);
        assert_refused ("in", DP_ERROR_UNSUPPORTED, cases[i][1]);
    }
    make_odd_jpeg ("", "\xc1\0\x11\x0c", 4);
    assert_refused ("in", DP_ERROR_UNSUPPORTED, "12-bit JPEG");
    make_odd_jpeg ("", "\xc3", 1);
    assert_refused ("in", DP_ERROR_UNSUPPORTED, "lossless JPEG");
    make_odd_png ("acTL", "\0\0\0\x02\0\0\0\0", 8);
    assert_refused ("in", DP_ERROR_UNSUPPORTED, "animated PNG");
    shell (": >in");
    assert_refused ("in", DP_ERROR_CORRUPT, "empty");

    g_autoptr (GError) error = NULL;
    g_assert_null (dp_image_new_from_file (".", NULL, &error));
    g_assert_error (error, G_FILE_ERROR, G_FILE_ERROR_ISDIR);
}

static void
test_limits (void)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    g_autofree void *large = g_malloc0 (DP_MAX_METADATA_BYTES + 1);

    make_odd_jpeg ("", "\xc0\0\x11\x08\xea\x60\xea\x60", 8);
    assert_refused ("in", DP_ERROR_LIMIT, "60000x60000 pixels are past the limit of 256 mega");
    make_odd_png ("IHDR", "\x7f\xff\xff\xff\x7f\xff\xff\xff\x08\x02\0\0\0", 13);
    assert_refused ("in", DP_ERROR_LIMIT, "a side");
    make_odd_png ("tEXt", large, DP_MAX_METADATA_BYTES + 1);
    assert_refused ("in", DP_ERROR_LIMIT, "metadata");
    shell ("cjpeg -progressive photo.ppm | head -c -2 >in; "
           "for i in $(seq 100); do printf '\\377\\332\\0\\2'; done >>in");
    assert_refused ("in", DP_ERROR_LIMIT, "100 scans");

    dp_load_options_set_max_pixels (options, PHOTO_WIDTH * PHOTO_HEIGHT - 1);
    g_assert_null (dp_image_new_from_file ("photo.png", options, NULL));
    dp_load_options_set_max_pixels (options, (guint64) PHOTO_WIDTH * PHOTO_HEIGHT);
    g_autoptr (DpImage) image = dp_image_new_from_file ("photo.png", options, NULL);
    g_assert_nonnull (image);
}

static void
test_short_of_memory (void)
{
    struct rlimit usual;

    if (g_getenv ("DP_SANITIZED")) {
        g_test_skip ("sanitizers need more address space");
        return;
    }
    getrlimit (RLIMIT_AS, &usual);
    g_assert_cmpint (setrlimit (RLIMIT_AS, &(struct rlimit){400000000, usual.rlim_max}), ==, 0);
    make_odd_jpeg ("-progressive", "\xc2\0\x11\x08\x3a\x98\x3a\x98", 8);
    assert_refused ("in", DP_ERROR_LIMIT, "not enough memory");
    make_odd_png ("IHDR", "\0\0\x3a\x98\0\0\x3a\x98\x08\x02\0\0\0", 13);
    assert_refused ("in", DP_ERROR_LIMIT, "not enough memory for 15000x15000");
    setrlimit (RLIMIT_AS, &usual);
}

static void
test_salvage (void)
{
    static const char *const makers[] = {"cp photo.png whole", "cjpeg photo.ppm >whole",
                                         "cwebp -quiet photo.png -o whole"};
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();

    dp_load_options_set_salvage (options, TRUE);
    for (gsize i = 0; i < G_N_ELEMENTS (makers); i++) {
        shell ("%s; head -c $(($(wc -c <whole) * 3 / 4)) whole >in", makers[i]);
        assert_refused ("in", DP_ERROR_CORRUPT, "truncated");

        g_autoptr (DpImage) whole = load ("whole");
        g_autoptr (DpImage) part = dp_image_new_from_file ("in", options, NULL);
        g_assert_nonnull (part);
        assert_mentions (dp_image_get_warning (part), "truncated");
        g_autoptr (DpPlane) expected = dp_image_luma (whole);
        g_autoptr (DpPlane) found = dp_image_luma (part);
        gsize top_half = dp_plane_area (found) / 2 * sizeof (float);
        g_assert_cmpmem (found->data, top_half, expected->data, top_half);
    }
}

static void
test_damage_within (void)
{
    shell ("cjpeg photo.ppm >whole; { head -c 2000 whole; tail -c 900 whole; } >in");
    assert_refused ("in", DP_ERROR_CORRUPT, "damaged");
    shell ("cp photo.png in; printf xx | dd of=in bs=1 seek=5000 conv=notrunc status=none");
    assert_refused ("in", DP_ERROR_CORRUPT, "checksum");

    /* Some cameras pad the scan with zeros. */
    shell ("{ head -c -2 whole; head -c 40 /dev/zero; tail -c 2 whole; } >in");
    g_autoptr (DpImage) padded = load ("in");
    g_assert_null (dp_image_get_warning (padded));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/formats/png-suite", test_png_suite);
    g_test_add_func ("/formats/decoding", test_decoding);
    g_test_add_func ("/formats/named-refusals", test_named_refusals);
    g_test_add_func ("/formats/limits", test_limits);
    g_test_add_func ("/formats/short-of-memory", test_short_of_memory);
    g_test_add_func ("/formats/salvage", test_salvage);
    g_test_add_func ("/formats/damage-within", test_damage_within);
    return run_in_scratch ();
}
