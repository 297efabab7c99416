/* A growing file in memory. Unlike GByteArray, it survives running out of memory. */
#pragma once

#include <glib.h>

typedef struct {
    guint8 *data;
    gsize size, capacity;
    gboolean failed; /* Once this is set, additions do nothing. */
} DpBuffer;

/* Makes room for @n_bytes past the size, and returns whether it could. */
gboolean dp_buffer_reserve (DpBuffer *buffer, gsize n_bytes);
void dp_buffer_append (DpBuffer *buffer, const void *data, gsize size);
void dp_buffer_append_bytes (DpBuffer *buffer, GBytes *bytes);
/* Takes the content out of the buffer, or sets DP_ERROR_LIMIT if it has failed. */
GBytes *dp_buffer_finish (DpBuffer *buffer, GError **error);
void dp_buffer_clear (DpBuffer *buffer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpBuffer, dp_buffer_clear)
