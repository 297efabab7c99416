/* Refusing work that memory cannot hold, before it starts. */
#pragma once

#include <glib.h>

/* Sets DP_ERROR_LIMIT unless @bytes more can be had now. @work completes "not enough memory to". */
gboolean dp_memory_check (guint64 bytes, const char *work, GError **error);
