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

gboolean
dp_report_animation (const char *format_name, gboolean salvage, char **warning, GError **error)
{
    if (!salvage)
        dp_image_error (error, DP_ERROR_UNSUPPORTED,
                        "animated %s is not supported; save one frame as a still picture",
                        format_name);
    else if (!*warning)
        *warning =
            g_strdup_printf ("the %s file is an animation; using its first frame", format_name);
    return salvage;
}

gboolean
dp_report_deep_samples (const char *format_name, GError **error)
{
    return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                          "%s with floating-point, signed or 32-bit samples is not supported; "
                          "convert the picture to 16 bits first",
                          format_name);
}
