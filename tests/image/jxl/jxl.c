/* Tests what is peculiar to JPEG XL. */
#include "image/support.h"

#include <math.h>
#include <string.h>

static void
test_deep_and_lossless (void)
{
    if (!has_format (DP_FORMAT_JPEG_XL))
        return;
    shell ("convert photo.png -depth 16 -blur 0x1 -strip PNG48:deep.png; "
           "cjxl -e 3 -d 0 deep.png in.jxl 2>&1");
    g_autoptr (DpImage) deep = load ("deep.png");
    g_autoptr (DpImage) image = load ("in.jxl");
    save (image, DP_FORMAT_SAME, "out.jxl");
    shell ("djxl out.jxl seen.png 2>&1");
    g_autoptr (DpImage) seen = load ("seen.png");
    g_assert_cmpmem (seen->pixels->data, seen->pixels->stride * PHOTO_HEIGHT, deep->pixels->data,
                     deep->pixels->stride * PHOTO_HEIGHT);
}

/* cjxl packs a JPEG without loss, and compresses its metadata. */
static void
test_packed_jpeg (void)
{
    if (!has_format (DP_FORMAT_JPEG_XL))
        return;
    shell ("cjpeg -quality 95 photo.ppm >in.jpg; exiftool -q -overwrite_original -Orientation#=6 "
           "-Artist=Ada -XMP:Title=Beach in.jpg; cjxl -e 3 in.jpg in.jxl 2>&1");
    assert_looks_like ("in.jxl", "in.jpg", 45);
    g_autofree char *notes = rewrite_file ("in.jxl", DP_FORMAT_JPEG, FALSE);
    g_assert_cmpstr (notes, ==, "");
    assert_tags ("Rotate 90 CW\nAda\nBeach\n");
}

static void
test_named_colours (void)
{
    if (!has_format (DP_FORMAT_JPEG_XL))
        return;
    shell ("cjxl -e 3 -x color_space=RGB_D65_202_Rel_PeQ photo.ppm in.jxl 2>&1");
    g_free (rewrite_file ("in.jxl", DP_FORMAT_SAME, FALSE));
    assert_looks_like ("out", "in.jxl", 33);
    shell ("mv out again.jxl");
    g_free (rewrite_file ("again.jxl", DP_FORMAT_PNG, FALSE));
    assert_prints ("perl -0777 -ne 'print unpack q(H*), $1 if /cICP(....)/s' out", "09100001");
    shell ("mv out hdr.png");
    g_free (rewrite_file ("hdr.png", DP_FORMAT_JPEG_XL, FALSE));
    g_autoptr (DpImage) image = load ("out");
    GBytes *cicp = dp_metadata_find (image->metadata, DP_KIND_CICP);
    g_assert_cmpmem (g_bytes_get_data (cicp, NULL), DP_CICP_BYTES, "\11\20\0\1", DP_CICP_BYTES);
}

static void
test_refusals (void)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();

    if (!has_format (DP_FORMAT_JPEG_XL))
        return;
    shell ("convert photo.png in.pfm; cjxl -e 1 in.pfm in.jxl 2>&1");
    assert_refused ("in.jxl", DP_ERROR_UNSUPPORTED, "floating-point");
    shell ("convert -delay 10 photo.png \\( +clone -flop \\) in.gif; convert 'in.gif[0]' "
           "PNG32:theirs; "
           "cjxl -e 3 in.gif in.jxl 2>&1");
    assert_refused ("in.jxl", DP_ERROR_UNSUPPORTED, "animated JPEG XL");
    dp_load_options_set_salvage (options, TRUE);
    g_autoptr (DpImage) first = dp_image_new_from_file ("in.jxl", options, NULL);
    g_autoptr (DpImage) theirs = load ("theirs");
    assert_mentions (dp_image_get_warning (first), "first frame");
    g_assert_true (isinf (pixel_psnr (first, theirs)));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/jxl/deep-and-lossless", test_deep_and_lossless);
    g_test_add_func ("/jxl/packed-jpeg", test_packed_jpeg);
    g_test_add_func ("/jxl/named-colours", test_named_colours);
    g_test_add_func ("/jxl/refusals", test_refusals);
    return run_in_scratch ();
}
