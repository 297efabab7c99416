/* Errors about pictures. They return NULL or FALSE, for the caller to pass on. */
#pragma once

#include "dirtypaper.h"

gpointer dp_image_error (GError **error, DpError code, const char *format, ...)
    G_GNUC_PRINTF (3, 4);
#define dp_image_fail(...) (dp_image_error (__VA_ARGS__) != NULL)
gpointer dp_damage_error (GError **error, const char *format_name, const char *cause);
/* Reports damage as an error, or with @salvage as the first @warning. Returns whether to go on. */
gboolean dp_report_damage (const char *format_name, const char *cause, gboolean salvage,
                           char **warning, GError **error);
/* Reports an animation in the same way. With @salvage the caller goes on with the first frame. */
gboolean dp_report_animation (const char *format_name, gboolean salvage, char **warning,
                              GError **error);
gboolean dp_report_deep_samples (const char *format_name, GError **error);
