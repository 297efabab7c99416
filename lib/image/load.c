/* Reads a file, and hands it to its format. */
#include "image/buffer.h"
#include "image/format.h"

#include <errno.h>
#include <glib/gstdio.h>

#define READ_BYTES 65536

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
dp_load_options_set_max_pixels_label (DpLoadOptions *options, const char *label)
{
    options->max_pixels_label = g_intern_string (label);
}

void
dp_load_options_set_salvage (DpLoadOptions *options, gboolean salvage)
{
    options->salvage = salvage;
}

static const DpFormatHandler *
check_file (const void *data, gsize size, GError **error)
{
    if (size > DP_MAX_FILE_BYTES)
        return dp_image_error (error, DP_ERROR_LIMIT,
                               "the file is past the limit of 4 GB; shrink the picture");
    return dp_format_detect (data, size, error);
}

static DpImage *
load (DpBuffer *buffer, const DpLoadOptions *options, GError **error)
{
    g_autoptr (GBytes) file = dp_buffer_finish (buffer, error);
    const DpFormatHandler *handler =
        file ? check_file (g_bytes_get_data (file, NULL), g_bytes_get_size (file), error) : NULL;

    return handler ? handler->load (file, options ? options : &default_options, error) : NULL;
}

DpImage *
dp_image_new_from_data (const void *data, gsize size, const DpLoadOptions *options, GError **error)
{
    DpBuffer buffer = {0};

    if (!check_file (data, size, error))
        return NULL;
    dp_buffer_append (&buffer, data, size);
    return load (&buffer, options, error);
}

/* Reading stops at the first block of a file that is no picture, however long the file is. */
DpImage *
dp_image_new_from_file (const char *path, const DpLoadOptions *options, GError **error)
{
    g_auto (DpBuffer) buffer = {0};
    FILE *stream = g_fopen (path, "rbe");
    int code = stream ? 0 : errno;

    while (stream && !code && !feof (stream) && dp_buffer_reserve (&buffer, READ_BYTES)) {
        buffer.size += fread (buffer.data + buffer.size, 1, READ_BYTES, stream);
        code = ferror (stream) ? errno : 0;
        if (!check_file (buffer.data, buffer.size, NULL))
            break;
    }
    if (stream)
        fclose (stream);
    if (code)
        g_set_error_literal (error, G_FILE_ERROR, g_file_error_from_errno (code),
                             g_strerror (code));
    return code ? NULL : load (&buffer, options, error);
}
