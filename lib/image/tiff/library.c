#include "image/tiff/library.h"

#include "image/metadata/iptc.h"

#include <string.h>

DpTiffFunctions dp_libtiff;

static tmsize_t
on_read (thandle_t handle, void *data, tmsize_t wanted)
{
    DpTiffStream *stream = handle;
    gsize start = MIN (stream->position, stream->buffer->size);
    gsize size = MIN ((gsize) wanted, stream->buffer->size - start);

    if (size)
        memcpy (data, stream->buffer->data + start, size);
    stream->position += size;
    stream->ran_out |= size < (gsize) wanted;
    return (tmsize_t) size;
}

static tmsize_t
on_write (thandle_t handle, void *data, tmsize_t size)
{
    DpTiffStream *stream = handle;
    DpBuffer *buffer = stream->buffer;
    gsize end = stream->position + size;

    if (end > buffer->size) {
        if (!dp_buffer_reserve (buffer, end - buffer->size))
            return -1;
        memset (buffer->data + buffer->size, 0, end - buffer->size);
        buffer->size = end;
    }
    memcpy (buffer->data + stream->position, data, size);
    stream->position = end;
    return size;
}

static toff_t
on_seek (thandle_t handle, toff_t offset, int whence)
{
    DpTiffStream *stream = handle;

    offset += whence == SEEK_CUR ? stream->position : whence == SEEK_END ? stream->buffer->size : 0;
    return stream->position = offset;
}

static toff_t
on_size (thandle_t handle)
{
    return ((DpTiffStream *) handle)->buffer->size;
}

static int
on_close (thandle_t handle G_GNUC_UNUSED)
{
    return 0;
}

/* Warnings come with no stream, and are dropped. */
G_GNUC_PRINTF (4, 0)
static int
on_message (TIFF *tiff G_GNUC_UNUSED, void *data, const char *module G_GNUC_UNUSED,
            const char *format, va_list arguments)
{
    DpTiffStream *stream = data;

    if (stream && !stream->cause[0])
        g_vsnprintf (stream->cause, sizeof stream->cause, format, arguments);
    return 1;
}

gboolean
dp_tiff_stream_open (DpTiffStream *stream, const char *mode)
{
    TIFFOpenOptions *options = dp_libtiff.TIFFOpenOptionsAlloc ();

    if (!options)
        return FALSE;
    dp_libtiff.TIFFOpenOptionsSetErrorHandlerExtR (options, on_message, stream);
    dp_libtiff.TIFFOpenOptionsSetWarningHandlerExtR (options, on_message, NULL);
    dp_libtiff.TIFFOpenOptionsSetMaxSingleMemAlloc (options, G_MAXINT32);
    stream->tiff = dp_libtiff.TIFFClientOpenExt ("TIFF", mode, stream, on_read, on_write, on_seek,
                                                 on_close, on_size, NULL, NULL, options);
    dp_libtiff.TIFFOpenOptionsFree (options);
    return stream->tiff != NULL;
}

void
dp_tiff_stream_clear (DpTiffStream *stream)
{
    g_clear_pointer (&stream->tiff, dp_libtiff.TIFFCleanup);
}

/* The text starts with a line such as "LIBTIFF, Version 4.5.0". */
static char *
get_version (void)
{
    const char *text = dp_libtiff.TIFFGetVersion ();

    text += strcspn (text, "0123456789");
    return g_strndup (text, strcspn (text, "\n"));
}

static const DpSymbol symbols[] = {DP_TIFF_FUNCTIONS (DP_LIST_SYMBOL, dp_libtiff){0}};
static DpLibrary library = {"libtiff", TIFF_SONAME, symbols, .get_version = get_version};

const DpFormatHandler dp_tiff_handler = {
    .load = dp_tiff_load,
    .encode = dp_tiff_encode,
    .library = &library,
    .kinds = DP_HOLDS_USUAL | DP_HOLDS (DP_KIND_IPTC),
    .drops_thumbnail = TRUE,
    .join = dp_iptc_join_kind,
};
