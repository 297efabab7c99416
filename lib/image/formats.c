/* The table of file formats. */
#include "image/bmp/bmp.h"
#include "image/gif/gif.h"
#include "image/heif/heif.h"
#include "image/jpeg/jpeg.h"
#include "image/jxl/jxl.h"
#include "image/png/png.h"
#include "image/tiff/tiff.h"
#include "image/webp/webp.h"

#include <string.h>

typedef struct {
    const char *name;
    /* A bar separates the ways in which a file can start. "?" is any byte, and "~" is zero. */
    const char *signatures;
    const char *endings[5];
    const DpFormatHandler *handler;
    const char *library; /* without which the handler is NULL */
    gboolean is_only_read;
} Row;

/* The first row that matches a file wins. The rows after the last DpFormat only name a refusal. */
static const Row rows[] = {
    [DP_FORMAT_PNG] = {"PNG", "\x89PNG\r\n\x1a\n", {"png"}, .handler = &dp_png_handler},
    [DP_FORMAT_JPEG] = {"JPEG",
                        "\xff\xd8\xff",
                        {"jpg", "jpeg", "jpe", "jfif"},
                        .handler = &dp_jpeg_handler},
    [DP_FORMAT_WEBP] = {"WebP", "RIFF????WEBP", {"webp"}, .handler = &dp_webp_handler},
    [DP_FORMAT_HEIC] = {"HEIC",
                        "????ftyphe|????ftypmif1|????ftypmsf1",
                        {"heic", "heif", "hif"},
                        .handler = DP_HEIC_HANDLER,
                        .library = "libheif"},
    [DP_FORMAT_AVIF] =
        {"AVIF", "????ftypavi", {"avif"}, .handler = DP_AVIF_HANDLER, .library = "libheif"},
    [DP_FORMAT_JPEG_XL] =
        {"JPEG XL", "\xff\x0a|????JXL ", {"jxl"}, .handler = DP_JXL_HANDLER, .library = "libjxl"},
    [DP_FORMAT_TIFF] = {"TIFF",
                        "II*~|MM~*|II+~|MM~+",
                        {"tif", "tiff"},
                        .handler = DP_TIFF_HANDLER,
                        .library = "libtiff"},
    [DP_FORMAT_GIF] = {"GIF",
                       "GIF8",
                       {"gif"},
                       .handler = DP_GIF_HANDLER,
                       .library = "giflib",
                       .is_only_read = TRUE},
    [DP_FORMAT_BMP] =
        {"BMP", "BM?????????????~~~", {"bmp"}, .handler = &dp_bmp_handler, .is_only_read = TRUE},
    {"camera raw", .signatures = "????ftypcrx"},
    {"video", .signatures = "????ftyp"},
    {"JPEG 2000", .signatures = "????jP  |\xff\x4f\xff\x51"},
    {"Photoshop", .signatures = "8BPS"},
    {"PDF", .signatures = "%PDF"},
    {"SVG or other XML", .signatures = "<svg|<?xml"},
    {"PGM or PPM", .signatures = "P5\n|P6\n"},
};

static const Row *
row_of (DpFormat format)
{
    return &rows[(gsize) format < G_N_ELEMENTS (rows) && rows[format].endings[0] ? format : 0];
}

const DpFormatHandler *
dp_format_handler (DpFormat format)
{
    return row_of (format)->handler;
}

const char *
dp_format_get_name (DpFormat format)
{
    return row_of (format)->name;
}

const char *
dp_format_get_ending (DpFormat format)
{
    return row_of (format)->endings[0];
}

DpFormat
dp_format_from_ending (const char *ending)
{
    for (DpFormat format = DP_FORMAT_PNG; dp_format_get_name (format); format++)
        for (const char *const *known = rows[format].endings; *known; known++)
            if (g_ascii_strcasecmp (ending, *known) == 0)
                return format;
    return DP_FORMAT_SAME;
}

static gboolean
load_library (const Row *row, GError **error)
{
    if (!row->handler)
        return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                              "%s files need %s, which this build was made without; use PNG or "
                              "JPEG, or build again with it",
                              row->name, row->library);
    return !row->handler->library || dp_library_load (row->handler->library, row->name, error);
}

static gboolean
check_codec (const Row *row, gboolean for_writing, GError **error)
{
    if (!row->name)
        return dp_image_fail (error, DP_ERROR_INVALID, "there is no such format");
    return load_library (row, error) &&
           (!row->handler->check_codec || row->handler->check_codec (for_writing, error));
}

gboolean
dp_format_can_read (DpFormat format, GError **error)
{
    return check_codec (row_of (format), FALSE, error);
}

/* What is written is proven by reading it, so writing takes the decoder too. */
gboolean
dp_format_can_write (DpFormat format, GError **error)
{
    const Row *row = row_of (format);

    if (!row->name || row->is_only_read)
        return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                              "only PNG, JPEG, WebP, HEIC, AVIF, JPEG XL and TIFF are written; "
                              "choose one, and convert it afterwards");
    return check_codec (row, TRUE, error) && check_codec (row, FALSE, error);
}

char *
dp_format_describe_library (DpFormat format)
{
    const Row *row = row_of (format);

    if (!row->library || !load_library (row, NULL))
        return g_strdup (row->library);
    g_autofree char *version = row->handler->library->get_version ();
    return g_strdup_printf ("%s %s", row->library, version);
}

DpFormat
dp_format_get_default_output (DpFormat format)
{
    const DpFormatHandler *handler = dp_format_handler (format);

    return handler && !handler->is_written_on_request && dp_format_can_write (format, NULL)
               ? format
               : DP_FORMAT_PNG;
}

static const Row *
find_row (const guint8 *data, gsize size)
{
    for (const Row *row = rows + 1; row < rows + G_N_ELEMENTS (rows); row++)
        for (const char *at = row->signatures; *at; at += *at == '|') {
            gsize length = strcspn (at, "|"), i = 0;
            while (i < MIN (length, size) &&
                   (at[i] == '?' || data[i] == (at[i] == '~' ? 0 : (guint8) at[i])))
                i++;
            if (i == length)
                return row;
            at += length;
        }
    return rows;
}

DpFormat
dp_format_from_data (const void *data, gsize size)
{
    const Row *row = find_row (data, size);
    return row->handler ? (DpFormat) (row - rows) : DP_FORMAT_SAME;
}

const DpFormatHandler *
dp_format_detect (const guint8 *data, gsize size, GError **error)
{
    const Row *row = find_row (data, size);

    if (row->endings[0])
        return load_library (row, error) ? row->handler : NULL;
    if (row->name)
        return dp_image_error (
            error, DP_ERROR_UNSUPPORTED,
            "%s files are not supported; convert the picture to PNG or JPEG first", row->name);
    if (size == 0)
        return dp_image_error (error, DP_ERROR_CORRUPT, "the file is empty");
    if (size > 4 && memcmp (data + 1, "PNG", 3) == 0)
        return dp_damage_error (error, "PNG",
                                "its signature is wrong, as after a transfer in text mode");
    return dp_image_error (
        error, DP_ERROR_UNSUPPORTED,
        "not a PNG, JPEG or WebP picture, nor HEIC, AVIF, JPEG XL, TIFF, GIF or BMP; "
        "convert it to one of those first");
}
