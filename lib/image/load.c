/* Tells a file's format from its content, and holds it to the limits. */
#include "image/buffer.h"
#include "image/jpeg/jpeg.h"
#include "image/png/png.h"
#include "image/webp/webp.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#define READ_BYTES 65536
#define MAX_FILE_BYTES G_GUINT64_CONSTANT (4000000000)

typedef DpImage *(*Loader) (GBytes *file, const DpLoadOptions *options, GError **error);

typedef struct {
    gsize offset;
    const char *magic;
    gsize length;
    Loader load;
    const char *name; /* of a format that is refused */
} Signature;

#define AT(offset, magic) offset, magic, sizeof (magic) - 1

static const Signature signatures[] = {
    {AT (0, "\x89PNG\r\n\x1a\n"), dp_png_load, NULL},
    {AT (0, "\xff\xd8\xff"), dp_jpeg_load, NULL},
    {AT (8, "WEBP"), dp_webp_load, NULL},
    {AT (4, "ftypavi"), NULL, "AVIF"},
    {AT (4, "ftyphei"), NULL, "HEIC"},
    {AT (4, "ftyphev"), NULL, "HEIC"},
    {AT (4, "ftypmif1"), NULL, "HEIF (HEIC or AVIF)"},
    {AT (4, "ftypmsf1"), NULL, "HEIF (HEIC or AVIF)"},
    {AT (4, "ftypcrx"), NULL, "camera raw"},
    {AT (4, "ftyp"), NULL, "video"},
    {AT (0, "GIF8"), NULL, "GIF"},
    {AT (0, "II*\0"), NULL, "TIFF or camera raw"},
    {AT (0, "MM\0*"), NULL, "TIFF or camera raw"},
    {AT (0, "II+\0"), NULL, "TIFF"},
    {AT (0, "\xff\x0a"), NULL, "JPEG XL"},
    {AT (4, "JXL "), NULL, "JPEG XL"},
    {AT (4, "jP  "), NULL, "JPEG 2000"},
    {AT (0, "\xff\x4f\xff\x51"), NULL, "JPEG 2000"},
    {AT (0, "8BPS"), NULL, "Photoshop"},
    {AT (0, "%PDF"), NULL, "PDF"},
    {AT (0, "<svg"), NULL, "SVG"},
    {AT (0, "<?xml"), NULL, "SVG or other XML"},
    {AT (0, "BM"), NULL, "BMP"},
    {AT (0, "P5\n"), NULL, "PGM"},
    {AT (0, "P6\n"), NULL, "PPM"},
};

static const DpLoadOptions default_options = {.max_pixels = DP_DEFAULT_MAX_PIXELS};

DpLoadOptions *
dp_load_options_new (void)
{
    return g_memdup2 (&default_options, sizeof default_options);
}

void
dp_load_options_free (DpLoadOptions *options)
{
    g_free (options);
}

void
dp_load_options_set_max_pixels (DpLoadOptions *options, guint64 max_pixels)
{
    options->max_pixels = max_pixels;
}

void
dp_load_options_set_salvage (DpLoadOptions *options, gboolean salvage)
{
    options->salvage = salvage;
}

gboolean
dp_check_size (guint64 width, guint64 height, guint64 max_pixels, GError **error)
{
    char limit[G_ASCII_DTOSTR_BUF_SIZE];

    if (width > DP_MAX_SIDE || height > DP_MAX_SIDE)
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT,
                     "%" G_GUINT64_FORMAT "x%" G_GUINT64_FORMAT
                     " pixels are past the limit of %d a side; shrink the picture",
                     width, height, DP_MAX_SIDE);
    else if (width * height > max_pixels)
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT,
                     "%" G_GUINT64_FORMAT "x%" G_GUINT64_FORMAT
                     " pixels are past the limit of %s megapixels; shrink the picture, or raise "
                     "the limit",
                     width, height,
                     g_ascii_formatd (limit, sizeof limit, "%g", (double) max_pixels / 1e6));
    else
        return TRUE;
    return FALSE;
}

gboolean
dp_report_damage (const char *format, const char *cause, gboolean salvage, char **warning,
                  GError **error)
{
    if (!salvage)
        g_set_error (error, DP_ERROR, DP_ERROR_CORRUPT,
                     "the %s file is damaged (%s); get a whole copy, or save it again from an "
                     "editor",
                     format, cause);
    else if (!*warning)
        *warning =
            g_strdup_printf ("the %s file is damaged (%s); using what is readable", format, cause);
    return salvage;
}

static Loader
find_loader (const guint8 *data, gsize size, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS (signatures); i++) {
        const Signature *signature = &signatures[i];
        if (size < signature->offset + signature->length ||
            memcmp (data + signature->offset, signature->magic, signature->length) != 0)
            continue;
        if (!signature->load)
            g_set_error (error, DP_ERROR, DP_ERROR_UNSUPPORTED,
                         "%s files are not supported; convert the picture to PNG or JPEG first",
                         signature->name);
        return signature->load;
    }
    if (size == 0)
        g_set_error_literal (error, DP_ERROR, DP_ERROR_CORRUPT, "the file is empty");
    else if (size > 4 && memcmp (data + 1, "PNG", 3) == 0)
        dp_report_damage ("PNG", "its signature is wrong, as after a transfer in text mode", FALSE,
                          NULL, error);
    else
        g_set_error_literal (error, DP_ERROR, DP_ERROR_UNSUPPORTED,
                             "not a PNG, JPEG or WebP picture; convert it to one of those first");
    return NULL;
}

static DpImage *
load (DpBuffer *buffer, Loader loader, const DpLoadOptions *options, GError **error)
{
    g_autoptr (GBytes) file = dp_buffer_finish (buffer, error);
    return file ? loader (file, options ? options : &default_options, error) : NULL;
}

DpImage *
dp_image_new_from_data (const void *data, gsize size, const DpLoadOptions *options, GError **error)
{
    Loader loader = find_loader (data, size, error);
    DpBuffer buffer = {0};

    if (!loader)
        return NULL;
    dp_buffer_append (&buffer, data, size);
    return load (&buffer, loader, options, error);
}

static void
set_file_error (GError **error)
{
    int code = errno;
    g_set_error_literal (error, G_FILE_ERROR, g_file_error_from_errno (code), g_strerror (code));
}

/* Gives up at the first block of something that is no picture, however long it is. */
static Loader
read_picture (FILE *stream, DpBuffer *buffer, GError **error)
{
    Loader loader = NULL;

    if (!dp_buffer_reserve (buffer, READ_BYTES))
        dp_buffer_finish (buffer, error);
    while (buffer->data) {
        buffer->size += fread (buffer->data + buffer->size, 1, READ_BYTES, stream);
        if (ferror (stream)) {
            set_file_error (error);
            break;
        }
        loader = loader ? loader : find_loader (buffer->data, buffer->size, error);
        if (!loader || feof (stream) || !dp_buffer_reserve (buffer, READ_BYTES))
            return loader;
        if (buffer->size > MAX_FILE_BYTES) {
            g_set_error_literal (error, DP_ERROR, DP_ERROR_LIMIT,
                                 "the file is past the limit of 4 GB; shrink the picture");
            break;
        }
    }
    return NULL;
}

DpImage *
dp_image_new_from_file (const char *path, const DpLoadOptions *options, GError **error)
{
    g_auto (DpBuffer) buffer = {0};
    FILE *stream = g_fopen (path, "rbe");

    if (!stream) {
        set_file_error (error);
        return NULL;
    }
    Loader loader = read_picture (stream, &buffer, error);
    fclose (stream);
    return loader ? load (&buffer, loader, options, error) : NULL;
}
