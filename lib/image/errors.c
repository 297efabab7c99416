#include "image/errors.h"

gpointer
dp_image_error (GError **error, DpError code, const char *format, ...)
{
    va_list arguments;

    va_start (arguments, format);
    g_propagate_error (error, g_error_new_valist (DP_ERROR, (int) code, format, arguments));
    va_end (arguments);
    return NULL;
}

gpointer
dp_damage_error (GError **error, const char *format_name, const char *cause)
{
    return dp_image_error (
        error, DP_ERROR_CORRUPT,
        "the %s file is damaged (%s); get a whole copy, or save it again from an editor",
        format_name, cause);
}

gboolean
dp_report_damage (const char *format_name, const char *cause, gboolean salvage, char **warning,
                  GError **error)
{
    if (!salvage)
        dp_damage_error (error, format_name, cause);
    else if (!*warning)
        *warning = g_strdup_printf ("the %s file is damaged (%s); using what is readable",
                                    format_name, cause);
    return salvage;
}
