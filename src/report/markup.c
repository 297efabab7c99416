#include "report/markup.h"

void
markup_append (GString *markup, const char *format, ...)
{
    va_list args;
    va_start (args, format);
    g_autofree char *text = g_markup_vprintf_escaped (format, args);
    va_end (args);
    g_autofree char *valid = g_utf8_make_valid (text, -1);
    g_string_append (markup, valid);
}
