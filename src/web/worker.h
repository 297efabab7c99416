/* What the module calls in worker.js. Strings are UTF-8, and are copied at once. */
#pragma once

#include <glib.h>

#ifdef __wasm__
#define IMPORTED(name) __attribute__ ((import_module ("worker"), import_name (name)))
#define EXPORTED(name) __attribute__ ((export_name (name)))
#else
#define IMPORTED(name)
#define EXPORTED(name)
#endif

IMPORTED ("progress") void worker_progress (double done);
IMPORTED ("found")
void worker_found (const void *message, gsize size, const char *layout, const char *correction,
                   double margin_db, guint x, guint y, guint width, guint height);
IMPORTED ("notFound") void worker_not_found (guint newer_format);
/* Ends the worker, and with it the module and all its memory. */
IMPORTED ("fail") G_GNUC_NORETURN void worker_fail (const char *cause);

/* The browser has Unicode's tables. The first returns a string to be freed with g_free. */
IMPORTED ("normalize") char *worker_normalize (const char *text);
IMPORTED ("hasCategory") gboolean worker_has_category (gunichar character, const char *category);
IMPORTED ("isUtf8") gboolean worker_is_utf8 (const char *text, gsize size);
