#include "kit/trim.h"

#include <glib.h>
#include <string.h>

static gboolean
is_unseen (const char *place)
{
    gunichar character = g_utf8_get_char (place);
    return g_unichar_isspace (character) || g_unichar_type (character) == G_UNICODE_FORMAT;
}

char *
trim_unseen (char *text)
{
    char *end = text + strlen (text);
    while (text < end && is_unseen (text))
        text = g_utf8_next_char (text);
    while (text < end && is_unseen (g_utf8_prev_char (end)))
        end = g_utf8_prev_char (end);
    *end = '\0';
    return text;
}
