/* Tests what is peculiar to HEIC and AVIF. */
#include "image/support.h"

#include <string.h>

static void
test_deep_hdr_avif (void)
{
    if (!has_format (DP_FORMAT_AVIF))
        return;
    shell ("avifenc -s 10 -d 10 -y 422 --min 0 --max 8 --cicp 9/16/9 --irot 1 --imir 1 photo.png "
           "in.avif");
    g_autofree char *notes = rewrite_file ("in.avif", DP_FORMAT_SAME, FALSE);
    g_assert_cmpstr (notes, ==, "");
    assert_prints ("avifdec --info out | grep -E 'Depth|Format|Primaries|Transfer|Matrix' | "
                   "grep -o '[0-9]*$' | xargs",
                   "10 422 9 16 9\n");
    assert_looks_like ("seen.png", "photo.png", 36);
    g_autoptr (DpImage) image = load ("out");
    g_assert_cmpint (image->metadata->orientation, ==, 7);

    g_free (rewrite_file ("in.avif", DP_FORMAT_PNG, FALSE));
    assert_prints ("perl -0777 -ne 'print unpack q(H*), $1 if /cICP(....)/s' out", "09100001");
    assert_prints ("exiftool -n -s3 -BitDepth -Orientation out", "16\n7\n");
    g_autofree char *lost = rewrite_file ("in.avif", DP_FORMAT_JPEG, FALSE);
    assert_mentions (lost, "HDR colour tag");
}

/* With libheif 1.15, most of these would abort in the encoder. */
static void
test_every_deep_kind (gconstpointer data)
{
    static const char *const kinds[] = {"PNG48:in",
                                        "-colorspace gray -define png:bit-depth=16 png:in",
                                        "-alpha set -channel A -evaluate set 60% PNG64:in"};
    DpFormat format = GPOINTER_TO_INT (data);

    for (gsize i = 0; i < G_N_ELEMENTS (kinds) && has_format (format); i++) {
        shell ("convert photo.png -depth 16 %s", kinds[i]);
        g_autofree char *notes = rewrite_file ("in", format, FALSE);
        assert_mentions (notes, "written with 10 bits");
        assert_looks_like ("out", "in", 33);
        g_autoptr (DpImage) image = load ("out");
        g_assert_cmpint (image->coding.bits, ==, strstr (notes, "it has 12 bits") ? 12 : 10);
    }
}

static void
test_limited_grey (void)
{
    if (!has_format (DP_FORMAT_AVIF))
        return;
    shell ("convert photo.png -colorspace gray grey.png; avifenc -s 10 -y 400 -r limited --min 0 "
           "--max 0 grey.png in.avif");
    assert_looks_like ("in.avif", "grey.png", 50);
    g_free (rewrite_file ("in.avif", DP_FORMAT_SAME, FALSE));
    assert_prints ("avifdec --info out | grep -oE 'YUV400|Limited'", "YUV400\nLimited\n");
    assert_looks_like ("out", "grey.png", 38);
}

static void
test_sequence (void)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    g_autoptr (DpImage) photo = load ("photo.png");

    if (!has_format (DP_FORMAT_AVIF))
        return;
    shell ("convert photo.png -flop PNG24:b.png; avifenc -s 10 photo.png b.png in.avif");
    assert_refused ("in.avif", DP_ERROR_UNSUPPORTED, "animated AVIF");
    dp_load_options_set_salvage (options, TRUE);
    g_autoptr (DpImage) first = dp_image_new_from_file ("in.avif", options, NULL);
    assert_mentions (dp_image_get_warning (first), "first frame");
    g_assert_cmpfloat (pixel_psnr (first, photo), >, 33);
}

static void
test_losses_are_told (void)
{
    if (!has_format (DP_FORMAT_HEIC))
        return;
    shell ("heif-enc -p preset=ultrafast -t 80 photo.png photo.png -o in.heic");
    g_autofree char *notes = rewrite_file ("in.heic", DP_FORMAT_SAME, FALSE);
    g_assert_cmpstr (notes, ==,
                     "the thumbnail was left out\nthe file's other pictures were left out");

    shell ("perl -0777 -pe 's/(infe.{8})hvc1/$1zzz1/sg; s/mif1/tmap/' in.heic >in");
    assert_refused ("in", DP_ERROR_UNSUPPORTED, "too new for libheif");
}

/* This file names its colours only in the codec's header. */
static void
test_colours_without_a_box (void)
{
    g_autofree char *path =
        has_format (DP_FORMAT_AVIF) ? find_shared ("formats/kimono-transformed.avif") : NULL;

    if (!path)
        return;
    g_autoptr (DpImage) image = load (path);
    GBytes *cicp = dp_metadata_find (image->metadata, DP_KIND_CICP);
    g_assert_cmpmem (g_bytes_get_data (cicp, NULL), DP_CICP_BYTES, "\1\15\11", DP_CICP_BYTES);
    g_autofree char *notes = rewrite_file (path, DP_FORMAT_SAME, FALSE);
    assert_mentions (notes, "crop");
    shell ("cp out out.avif; heif-convert --quiet out.avif ours.png; heif-convert --quiet '%s' "
           "theirs.png",
           path);
    assert_looks_like ("ours.png", "theirs.png", 37);
}

static void
test_profile_of_tiles (void)
{
    g_autofree char *path =
        has_format (DP_FORMAT_HEIC) ? find_shared ("formats/iphone-turned.heic") : NULL;

    if (!path)
        return;
    g_autoptr (DpImage) image = load (path);
    g_assert_cmpint (image->width, ==, 4032);
    g_assert_cmpint (image->metadata->orientation, ==, 6);
    g_assert_cmpuint (g_bytes_get_size (dp_metadata_find (image->metadata, DP_KIND_ICC)), ==, 548);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/heif/deep-hdr-avif", test_deep_hdr_avif);
    g_test_add_data_func ("/heif/every-deep-avif", GINT_TO_POINTER (DP_FORMAT_AVIF),
                          test_every_deep_kind);
    g_test_add_data_func ("/heif/every-deep-heic", GINT_TO_POINTER (DP_FORMAT_HEIC),
                          test_every_deep_kind);
    g_test_add_func ("/heif/limited-grey", test_limited_grey);
    g_test_add_func ("/heif/sequence", test_sequence);
    g_test_add_func ("/heif/losses-are-told", test_losses_are_told);
    g_test_add_func ("/heif/colours-without-a-box", test_colours_without_a_box);
    g_test_add_func ("/heif/profile-of-tiles", test_profile_of_tiles);
    return run_in_scratch ();
}
