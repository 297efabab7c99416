/* Asks for a secret on the terminal, without echo. */
#pragma once

#include <glib.h>

/* Reads one line, without its end, into the @room bytes of @answer. */
gboolean prompt_secret (const char *question, char *answer, gsize room, GError **error);
