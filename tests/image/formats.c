/* Decoding against public tools; refusals, limits and salvage. */
#include "image/support.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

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

static void
test_named_refusals (void)
{
    static const char *const cases[][2] = {
        {"convert photo.png psd:in", "Photoshop"},
        {"printf '....ftypcrx ....' >in", "camera raw"},
        {"printf '....ftypisom....' >in", "video"},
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
    g_test_add_func ("/formats/decoding", test_decoding);
    g_test_add_func ("/formats/named-refusals", test_named_refusals);
    g_test_add_func ("/formats/limits", test_limits);
    g_test_add_func ("/formats/short-of-memory", test_short_of_memory);
    g_test_add_func ("/formats/salvage", test_salvage);
    g_test_add_func ("/formats/damage-within", test_damage_within);
    return run_in_scratch ();
}
