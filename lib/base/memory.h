/* Checks and hints for large blocks of memory. */
#pragma once

#include <glib.h>

/* Sets DP_ERROR_LIMIT unless @bytes more can be had now. @work completes "not enough memory to". */
gboolean dp_memory_check (guint64 bytes, const char *work, GError **error);

/* Asks for huge pages under a fresh block, which spares most of its page faults. Returns @block,
 * which may be NULL. */
gpointer dp_memory_advise (gpointer block, gsize bytes);
