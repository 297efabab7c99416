#include "image/buffer.h"

#include "dirtypaper.h"

#include <string.h>

gboolean
dp_buffer_reserve (DpBuffer *buffer, gsize n_bytes)
{
    if (!buffer->failed && n_bytes > buffer->capacity - buffer->size) {
        gsize capacity = buffer->size + MAX (n_bytes, buffer->size / 2);
        guint8 *data = capacity > buffer->size ? g_try_realloc (buffer->data, capacity) : NULL;

        buffer->failed = !data;
        if (data) {
            buffer->data = data;
            buffer->capacity = capacity;
        }
    }
    return !buffer->failed;
}

void
dp_buffer_append (DpBuffer *buffer, const void *data, gsize size)
{
    if (size && dp_buffer_reserve (buffer, size)) {
        memcpy (buffer->data + buffer->size, data, size);
        buffer->size += size;
    }
}

void
dp_buffer_append_bytes (DpBuffer *buffer, GBytes *bytes)
{
    if (bytes)
        dp_buffer_append (buffer, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
}

GBytes *
dp_buffer_finish (DpBuffer *buffer, GError **error)
{
    GBytes *bytes = NULL;

    if (buffer->failed)
        g_set_error_literal (error, DP_ERROR, DP_ERROR_LIMIT, "not enough memory to hold the file");
    else
        bytes = g_bytes_new_take (g_realloc (g_steal_pointer (&buffer->data), buffer->size),
                                  buffer->size);
    dp_buffer_clear (buffer);
    return bytes;
}

void
dp_buffer_clear (DpBuffer *buffer)
{
    g_free (buffer->data);
    *buffer = (DpBuffer){0};
}
