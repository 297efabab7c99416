/* Checks and hints for large blocks of memory. */
#pragma once

#include <glib.h>

/* Sets DP_ERROR_LIMIT unless @bytes more can be had now. @work completes "not enough memory to". */
gboolean dp_memory_check (guint64 bytes, const char *work, GError **error);

/* Returns the address space that is left under the limits of this process, beyond what any check
 * has counted on. Without a limit that is G_MAXUINT64. */
guint64 dp_memory_spare (void);

/* Asks for huge pages under a fresh block, which spares most of its page faults. Returns @block,
 * which may be NULL. */
gpointer dp_memory_advise (gpointer block, gsize bytes);
