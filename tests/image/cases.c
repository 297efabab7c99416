/* Unusual PNG and JPEG files, and metadata that has to change its form between the two. */
#include "image/support.h"

#include "image/bytes.h"

#include <string.h>
#include <zlib.h>

#define EXIFTOOL "exiftool -q -q -m -overwrite_original "
#define TURNED "Rotate 90 CW\n"

static void
rewrite_quietly (const char *name, DpFormat format, gboolean strip)
{
    g_autofree char *notes = rewrite_file (name, format, strip);
    g_assert_cmpstr (notes, ==, "");
}

static void
assert_noted (const char *name, DpFormat format, const char *words)
{
    g_autofree char *notes = rewrite_file (name, format, FALSE);
    assert_mentions (notes, words);
}

/* Writes the photo to "in" as a JPEG with one more segment. */
static void
make_segment (int marker, const void *data, gsize size)
{
    guint8 head[4] = {0xFF, marker};

    shell ("cjpeg photo.ppm >in");
    g_autoptr (GBytes) plain = read_file ("in");
    g_autoptr (GString) file =
        g_string_new_len (g_bytes_get_data (plain, NULL), (gssize) g_bytes_get_size (plain));
    dp_write_big_endian (head + 2, 2, size + 2);
    g_string_insert_len (file, 2, data, (gssize) size);
    g_string_insert_len (file, 2, (char *) head, sizeof head);
    g_file_set_contents ("in", file->str, (gssize) file->len, NULL);
}

static void
test_imagemagick_profiles (void)
{
    shell ("cjpeg photo.ppm >a.jpg; " EXIFTOOL
           "-IPTC:City=Nice -XMP:Title=Beach a.jpg; convert a.jpg png:in");
    g_free (rewrite_file ("in", DP_FORMAT_JPEG, FALSE));
    assert_prints ("exiftool -a -s3 -City -Title -Warning out", "Nice\nBeach\n");
}

static void
test_strip_keeps_exif_colours (void)
{
    shell ("cjpeg photo.ppm >in.jpg; " EXIFTOOL
           "-JFIF:all= -EXIF:XResolution=300 -ColorSpace#=65535 "
           "-InteropIndex#=R03 -Artist=Ada in.jpg");
    rewrite_quietly ("in.jpg", DP_FORMAT_SAME, TRUE);
    assert_prints ("exiftool -n -s3 -XResolution -ColorSpace -InteropIndex -Artist out",
                   "300\n65535\nR03\n");
}

static void
test_profile_out_of_order (void)
{
    make_tagged ("tagged.jpg");
    shell ("perl -0777 -pe 's/(\\xff\\xe2..ICC_PROFILE\\0\\x01.{65520})(\\xff\\xe2(..))/"
           "$first = $1; $size = unpack q(n), $3; $2/se or die; "
           "substr ($_, $-[0] + 2 + $size, 0) = $first' tagged.jpg >in; ! cmp -s in tagged.jpg");
    rewrite_quietly ("in", DP_FORMAT_PNG, FALSE);
    shell ("exiftool -b -ICC_Profile out | cmp - profile.icc");
}

/* The orientation is a long, where the standard has a short. */
static void
test_odd_exif (void)
{
    static const char exif[] = "Exif\0\0MM\0*\0\0\0\x08\0\1\x01\x12\0\4\0\0\0\1\0\0\0\6\0\0\0";

    make_odd_png ("eXIf", exif, sizeof exif);
    rewrite_quietly ("in", DP_FORMAT_JPEG, FALSE);
    assert_prints ("exiftool -s3 -Orientation -Warning out", TURNED);
    make_segment (0xE1, exif, sizeof exif);
    rewrite_quietly ("in", DP_FORMAT_SAME, TRUE);
    assert_prints ("exiftool -s3 -Orientation -Warning out", TURNED);
}

static void
test_long_metadata (void)
{
    shell ("head -c 70000 /dev/zero | tr '\\0' x >long; cp photo.png in.png; " EXIFTOOL
           "-Orientation#=6 -EXIF:Artist=Ada '-EXIF:ImageDescription<=long' in.png");
    assert_noted ("in.png", DP_FORMAT_JPEG, "long values were left out");
    assert_prints ("exiftool -s3 -Orientation -Artist -Warning out", TURNED "Ada\n");

    shell ("cjpeg photo.ppm >in.jpg; " EXIFTOOL "-XMP:Title=Beach '-XMP:Description<=long' in.jpg");
    rewrite_quietly ("in.jpg", DP_FORMAT_PNG, FALSE);
    assert_prints ("exiftool -s3 -Title -HasExtendedXMP -Warning out", "Beach\n");
    shell ("exiftool -b -Description out | cmp - long; mv out in.png");
    rewrite_quietly ("in.png", DP_FORMAT_JPEG, FALSE);
    shell ("exiftool -b -Description out | cmp - long");
}

static void
append_chunk (GString *file, const char *name, const void *head, gsize head_size, const void *data,
              gsize size)
{
    gsize start = file->len + 4;
    guint8 number[4];

    dp_write_big_endian (number, 4, head_size + size);
    g_string_append_len (file, (char *) number, 4);
    g_string_append (file, name);
    g_string_append_len (file, head, (gssize) head_size);
    g_string_append_len (file, data, (gssize) size);
    dp_write_big_endian (number, 4, crc32 (0, (Bytef *) file->str + start, file->len - start));
    g_string_append_len (file, (char *) number, 4);
}

/* Each picture has one pixel: a black placeholder, and the grey frame that is shown. */
static void
test_hidden_still_picture (void)
{
    g_autoptr (GString) file = g_string_new ("\x89PNG\r\n\x1a\n");
    guint8 packed[2][32];
    uLongf sizes[2] = {sizeof packed[0], sizeof packed[1]};

    for (int i = 0; i < 2; i++)
        compress (packed[i], &sizes[i], (Bytef[]){0, 99 * i}, 2);
    append_chunk (file, "IHDR", "", 0, "\0\0\0\1\0\0\0\1\x08\0\0\0", 13);
    append_chunk (file, "acTL", "", 0, "\0\0\0\1\0\0\0", 8);
    append_chunk (file, "IDAT", "", 0, packed[0], sizes[0]);
    append_chunk (file, "fcTL", "", 0, (guint8[26]){[7] = 1, [11] = 1}, 26);
    append_chunk (file, "fdAT", "\0\0\0\1", 4, packed[1], sizes[1]);
    append_chunk (file, "IEND", "", 0, "", 0);
    g_autoptr (DpImage) image = dp_image_new_from_data (file->str, file->len, NULL, NULL);
    g_assert_cmpint (image->pixels->data[0], ==, 99);
    assert_mentions (image->losses->pdata[0], "hidden still picture");
}

static void
test_scan_for_each_component (void)
{
    shell ("printf '0;1;2;' >scans; cjpeg -sample 2x2,2x2,2x2 -scans scans photo.ppm >in");
    rewrite_quietly ("in", DP_FORMAT_SAME, FALSE);
    assert_looks_like ("out", "in", 42);
}

static void
test_preview_after_picture (void)
{
    static const char exif[] = "Exif\0\0MM\0*\0\0\0\x08\0\1\x87\x69\0\4\0\0\0\1\0\0\0\x1a\0\0\0\0"
                               "\0\1\x92\x7c\0\7\0\0\0\x08\0\0\0\x2c\0\0\0\0a camera";

    make_segment (0xE1, exif, sizeof exif);
    rewrite_quietly ("in", DP_FORMAT_SAME, FALSE);
    shell ("cjpeg photo.ppm >>in");
    assert_noted ("in", DP_FORMAT_SAME, "preview has moved");
}

static void
test_latin_comment (void)
{
    make_segment (0xFE, "M\xfcller", 6);
    rewrite_quietly ("in", DP_FORMAT_PNG, FALSE);
    assert_prints ("grep -ac tEXtComment out; exiftool -s3 -Comment out", "1\nM\xc3\xbcller\n");
}

static void
test_signatures (void)
{
    static const char box[] = "JP\0\1\0\0\0\1\0\0\0\x18jumb\0\0\0\x10jumdc2pa\0\x11\0\x10";

    make_segment (0xEB, box, sizeof box - 1);
    assert_noted ("in", DP_FORMAT_SAME, "C2PA");
    make_odd_png ("caBX", box + 8, sizeof box - 9);
    assert_noted ("in", DP_FORMAT_SAME, "C2PA");
}

static void
test_significant_bits (void)
{
    make_odd_png ("sBIT", "\5\6\5", 3);
    assert_noted ("in", DP_FORMAT_SAME, "sBIT");
    shell ("! grep -q sBIT out");
    make_odd_png ("sBIT", "\10\10\10", 3);
    rewrite_quietly ("in", DP_FORMAT_SAME, FALSE);
    shell ("grep -q sBIT out");
}

static void
test_xmp_forgets_attachments (void)
{
    static const char xmp[] =
        "http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF "
        "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description "
        "xmlns:C='http://ns.google.com/photos/1.0/container/' "
        "xmlns:xmp='http://ns.adobe.com/xap/1.0/' "
        "xmlns:hdrgm='http://ns.adobe.com/hdr-gain-map/1.0/' hdrgm:Version='1.0' xmp:Label='kept'>"
        "<C:Directory><rdf:Seq><rdf:li>GainMap</rdf:li></rdf:Seq></C:Directory>"
        "</rdf:Description></rdf:RDF></x:xmpmeta>";

    make_segment (0xE1, xmp, sizeof xmp - 1);
    rewrite_quietly ("in", DP_FORMAT_SAME, FALSE);
    assert_prints ("exiftool -s3 -XMP:all out; grep -ao GainMap out", "1.0\nkept\nGainMap\n");
    rewrite_quietly ("in", DP_FORMAT_PNG, FALSE);
    assert_prints ("exiftool -s3 -XMP:all -Warning out; ! grep -ao GainMap out", "kept\n");
}

/* ImageMagick is held to the same colour type. */
static void
test_png_sizes (void)
{
    static const char *const makers[] = {
        "photo.png", "photo.png -resize 20% -resize 600x400",
        "-size 600x400 pattern:bricks -fill red -draw 'circle 200,200 200,90'"};

    for (gsize i = 0; i < G_N_ELEMENTS (makers); i++) {
        shell ("convert %s -depth 8 -strip PNG24:in", makers[i]);
        rewrite_quietly ("in", DP_FORMAT_SAME, FALSE);
        shell ("convert png:out -strip PNG24:theirs");
        g_autoptr (GBytes) ours = read_file ("out");
        g_autoptr (GBytes) theirs = read_file ("theirs");
        g_assert_cmpfloat ((double) g_bytes_get_size (ours), <,
                           1.05 * (double) g_bytes_get_size (theirs));
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/cases/imagemagick-profiles", test_imagemagick_profiles);
    g_test_add_func ("/cases/strip-keeps-exif-colours", test_strip_keeps_exif_colours);
    g_test_add_func ("/cases/profile-out-of-order", test_profile_out_of_order);
    g_test_add_func ("/cases/odd-exif", test_odd_exif);
    g_test_add_func ("/cases/long-metadata", test_long_metadata);
    g_test_add_func ("/cases/hidden-still-picture", test_hidden_still_picture);
    g_test_add_func ("/cases/scan-for-each-component", test_scan_for_each_component);
    g_test_add_func ("/cases/preview-after-picture", test_preview_after_picture);
    g_test_add_func ("/cases/latin-comment", test_latin_comment);
    g_test_add_func ("/cases/signatures", test_signatures);
    g_test_add_func ("/cases/significant-bits", test_significant_bits);
    g_test_add_func ("/cases/xmp-forgets-attachments", test_xmp_forgets_attachments);
    g_test_add_func ("/cases/png-sizes", test_png_sizes);
    return run_in_scratch ();
}
