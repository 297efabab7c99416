/* Stands in for GLib's errors, log and assertions. The library has one domain of errors. */
#include "web/worker.h"

/* The details of an error lie before it. */
static gsize details_bytes;

GQuark
g_error_domain_register_static (G_GNUC_UNUSED const char *name, gsize size,
                                G_GNUC_UNUSED GErrorInitFunc init,
                                G_GNUC_UNUSED GErrorCopyFunc copy,
                                G_GNUC_UNUSED GErrorClearFunc clear)
{
    gsize unit = 2 * sizeof (gsize);
    details_bytes = (size + unit - 1) / unit * unit;
    return 1;
}

GError *
g_error_new_literal (GQuark domain, gint code, const gchar *message)
{
    GError *error = (GError *) ((char *) g_malloc0 (details_bytes + sizeof *error) + details_bytes);
    *error = (GError){domain, code, g_strdup (message)};
    return error;
}

GError *
g_error_new_valist (GQuark domain, gint code, const gchar *format, va_list arguments)
{
    g_autofree char *message = g_strdup_vprintf (format, arguments);
    return g_error_new_literal (domain, code, message);
}

void
g_error_free (GError *error)
{
    g_free (error->message);
    g_free ((char *) error - details_bytes);
}

void
g_clear_error (GError **error)
{
    if (error)
        g_clear_pointer (error, g_error_free);
}

void
g_propagate_error (GError **to, GError *error)
{
    if (to && !*to)
        *to = error;
    else
        g_error_free (error);
}

void
g_set_error_literal (GError **error, GQuark domain, gint code, const gchar *message)
{
    g_propagate_error (error, g_error_new_literal (domain, code, message));
}

void
g_set_error (GError **error, GQuark domain, gint code, const gchar *format, ...)
{
    va_list arguments;
    va_start (arguments, format);
    g_propagate_error (error, g_error_new_valist (domain, code, format, arguments));
    va_end (arguments);
}

gboolean
g_error_matches (const GError *error, GQuark domain, gint code)
{
    return error && error->domain == domain && error->code == code;
}

void
g_log (G_GNUC_UNUSED const gchar *domain, GLogLevelFlags level, const gchar *format, ...)
{
    if (!(level & G_LOG_LEVEL_ERROR))
        return;
    va_list arguments;
    va_start (arguments, format);
    const char *message = g_strdup_vprintf (format, arguments);
    va_end (arguments);
    worker_fail (message);
}

void
g_assertion_message_expr (G_GNUC_UNUSED const char *domain, const char *file, int line,
                          G_GNUC_UNUSED const char *function, G_GNUC_UNUSED const char *expression)
{
    worker_fail (g_strdup_printf ("an assertion failed at %s:%d", file, line));
}
