#include "image/support.h"

#include "base/stream.h"
#include "image/bytes.h"
#include "image/paint/painter.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>
#include <zlib.h>

#define XYZ_TYPE 0x58595A20
#define CURVE_TYPE 0x63757276
#define TAGS "-Orientation -Artist -Title -City -Comment -ProfileClass -ColorSpaceData"

static char *run (const char *format, va_list arguments) G_GNUC_PRINTF (1, 0);

static char *
run (const char *format, va_list arguments)
{
    g_autofree char *command = g_strdup_vprintf (format, arguments);
    const char *words[] = {"sh", "-ec", command, NULL};
    char *output = NULL;
    int status = -1;

    g_spawn_sync (NULL, (char **) words, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &output, NULL,
                  &status, NULL);
    if (status != 0)
        g_error ("failed (are the tools of \"./bootstrap deps check\" there?): %s: %s", command,
                 output);
    return output;
}

void
shell (const char *format, ...)
{
    va_list arguments;

    va_start (arguments, format);
    g_free (run (format, arguments));
    va_end (arguments);
}

char *
shell_output (const char *format, ...)
{
    va_list arguments;

    va_start (arguments, format);
    char *output = run (format, arguments);
    va_end (arguments);
    return output;
}

int
run_in_scratch (void)
{
    g_autofree char *scratch = g_dir_make_tmp ("dirtypaper-XXXXXX", NULL);

    g_assert_nonnull (scratch);
    g_assert_cmpint (g_chdir (scratch), ==, 0);
    g_setenv ("MAGICK_THREAD_LIMIT", "1", TRUE);
    shell ("convert -seed 1 -size %dx%d plasma:gray40-gray60 -modulate 100,60 +level 12%%,88%% "
           "-depth 8 -strip -write photo.ppm PNG24:photo.png",
           PHOTO_WIDTH, PHOTO_HEIGHT);
    int status = g_test_run ();
    shell ("cd /; rm -r '%s'", scratch);
    return status;
}

char *
find_shared (const char *name)
{
    const char *shared = g_getenv ("DP_SHARED");
    g_autofree char *path = shared ? g_build_filename (shared, "images", name, NULL) : NULL;

    if (path && g_file_test (path, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&path);
    g_test_skip ("the pictures in $DP_SHARED are absent");
    return NULL;
}

DpImage *
load (const char *path)
{
    g_autoptr (GError) error = NULL;
    DpImage *image = dp_image_new_from_file (path, NULL, &error);

    if (!image)
        g_error ("%s: %s", path, error->message);
    return image;
}

void
save (const DpImage *image, DpFormat format, const char *path)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (GBytes) file = dp_image_encode (image, format, 0, &error);

    g_assert_no_error (error);
    g_assert_true (g_file_set_contents_full (path, g_bytes_get_data (file, NULL),
                                             (gssize) g_bytes_get_size (file),
                                             G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
}

GBytes *
read_file (const char *path)
{
    char *data;
    gsize size;

    g_assert_true (g_file_get_contents (path, &data, &size, NULL));
    return g_bytes_new_take (data, size);
}

double
pixel_psnr (const DpImage *a, const DpImage *b)
{
    g_autoptr (GBytes) first = dp_image_to_pixels (a, 4, NULL);
    g_autoptr (GBytes) second = dp_image_to_pixels (b, 4, NULL);
    gsize size;
    const guint8 *x = g_bytes_get_data (first, &size), *y = g_bytes_get_data (second, NULL);
    double squares = 0;

    g_assert_cmpint (a->width, ==, b->width);
    g_assert_cmpint (a->height, ==, b->height);
    for (gsize i = 0; i < size; i++)
        squares += (x[i] - y[i]) * (x[i] - y[i]);
    return squares > 0 ? 10 * log10 (255.0 * 255 * (double) size / squares) : INFINITY;
}

DpPlane *
make_change (const DpImage *image, double psnr_db)
{
    g_autoptr (DpPlane) noise = dp_plane_new (image->width, image->height);
    DpPlane *change = dp_plane_new (image->width, image->height);
    DpStream stream;

    dp_stream_init_public (&stream, 1, "change", 0);
    dp_stream_gaussian (&stream, noise->data, dp_plane_area (noise));
    g_autoptr (DpPlane) smooth = dp_plane_blur (noise, 1.5);
    double mse = 255 * 255 / pow (10, psnr_db / 10);
    dp_plane_add (change, smooth, (float) sqrt (mse / dp_plane_mse (smooth, change)));
    return change;
}

DpImage *
paint (const DpImage *image, DpFormat format, gboolean strip, GPtrArray *notes)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpImage) canvas = dp_image_prepare (image, format, 0, strip, notes, &error);

    g_assert_no_error (error);
    g_autoptr (DpPlane) change = make_change (canvas, 45);
    g_autoptr (DpPainter) painter = dp_painter_new (canvas, change);
    DpImage *painted = dp_painter_paint (painter, change, &error);
    g_assert_no_error (error);
    return painted;
}

void
assert_mentions (const char *text, const char *words)
{
    if (!text || !strstr (text, words))
        g_error ("\"%s\" does not mention \"%s\"", text ? text : "", words);
}

void
assert_refused (const char *path, int code, const char *words)
{
    g_autoptr (GError) error = NULL;

    g_assert_null (dp_image_new_from_file (path, NULL, &error));
    g_assert_error (error, DP_ERROR, code);
    assert_mentions (error->message, words);
}

void
assert_looks_like (const char *path, const char *reference, double psnr_db)
{
    g_autoptr (DpImage) ours = load (path);
    g_autoptr (DpImage) theirs = load (reference);

    g_assert_cmpfloat (pixel_psnr (ours, theirs), >=, psnr_db);
}

void
assert_prints (const char *command, const char *expected)
{
    g_autofree char *found = shell_output ("%s", command);
    g_assert_cmpstr (found, ==, expected);
}

void
make_odd_jpeg (const char *options, const char *header, gsize size)
{
    shell ("cjpeg %s photo.ppm >in", options);
    g_autoptr (GByteArray) file = g_bytes_unref_to_array (read_file ("in"));
    guint8 *frame = memmem (file->data, file->len, "\0\x11\x08", 3);

    g_assert_nonnull (frame);
    memcpy (frame - 1, header, size);
    g_file_set_contents ("in", (char *) file->data, file->len, NULL);
}

void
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

/* The profile is larger than a JPEG segment. */
void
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

void
make_profile (const char *path)
{
    static const struct {
        const char *name;
        guint32 words[5];
    } tags[] = {
        {"wtpt", {XYZ_TYPE, 0, 0xF6D6, 0x10000, 0xD32D}},
        {"rXYZ", {XYZ_TYPE, 0, 0x9C18, 0x4FA5, 0x4FC}},
        {"gXYZ", {XYZ_TYPE, 0, 0x348D, 0xA02C, 0xF95}},
        {"bXYZ", {XYZ_TYPE, 0, 0x2631, 0x102F, 0xBE9C}},
        {"rTRC", {CURVE_TYPE, 0, 1, 0x1CD0000}},
        {"gTRC", {CURVE_TYPE, 0, 1, 0x1CD0000}},
        {"bTRC", {CURVE_TYPE, 0, 1, 0x1CD0000}},
    };
    enum {
        N = G_N_ELEMENTS (tags),
        TABLE = 132,
        VALUES = TABLE + 12 * N
    };
    guint8 profile[VALUES + N * sizeof tags->words] = "\0\0\0\0\0\0\0\0\2\x10\0\0mntrRGB XYZ "
                                                      "\7\xd0\0\1\0\1\0\0\0\0\0\0acsp";

    dp_write_big_endian (profile, 4, sizeof profile);
    dp_write_big_endian (profile + TABLE - 4, 4, N);
    for (gsize i = 0; i < N; i++) {
        gsize at = VALUES + i * sizeof tags->words;
        memcpy (profile + TABLE + 12 * i, tags[i].name, 4);
        dp_write_big_endian (profile + TABLE + 12 * i + 4, 4, at);
        dp_write_big_endian (profile + TABLE + 12 * i + 8, 4, sizeof tags->words);
        for (gsize k = 0; k < G_N_ELEMENTS (tags->words); k++)
            dp_write_big_endian (profile + at + 4 * k, 4, tags[i].words[k]);
    }
    /* The header repeats the white point. */
    memcpy (profile + 68, profile + VALUES + 8, 12);
    g_assert_true (g_file_set_contents (path, (char *) profile, sizeof profile, NULL));
}

void
assert_tags (const char *expected)
{
    g_autofree char *found = shell_output ("exiftool -s3 " TAGS " out");
    g_assert_cmpstr (found, ==, expected);
}

gboolean
has_format (DpFormat format)
{
    gboolean is_there = format == DP_FORMAT_GIF ? dp_format_can_read (format, NULL)
                                                : dp_format_can_write (format, NULL);

    if (!is_there)
        g_test_skip ("this build lacks the format");
    return is_there;
}

char *
rewrite_file (const char *name, DpFormat format, gboolean strip)
{
    static const char *const checkers[] = {
        [DP_FORMAT_PNG] = /* pngcheck 3 is older than the cICP chunk, and stops at it. */
        "perl -0777 -pe 's/\\0\\0\\0\\x04cICP.{8}//s' out | pngcheck -q",
        [DP_FORMAT_JPEG] = "djpeg -strict out >/dev/null",
        [DP_FORMAT_WEBP] = "webpinfo -quiet out",
        [DP_FORMAT_HEIC] = "cp out out.heic; heif-convert --quiet out.heic seen.png",
        [DP_FORMAT_AVIF] = "avifdec out seen.png",
        [DP_FORMAT_JPEG_XL] = "djxl out seen.png 2>/dev/null",
        [DP_FORMAT_TIFF] = "convert -regard-warnings tiff:out -strip seen.png",
    };
    g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
    g_autoptr (DpImage) image = load (name);
    g_autoptr (DpImage) painted = paint (image, format, strip, notes);

    save (painted, DP_FORMAT_SAME, "out");
    shell ("%s", checkers[dp_image_get_format (painted)]);
    g_ptr_array_add (notes, NULL);
    return g_strjoinv ("\n", (char **) notes->pdata);
}
