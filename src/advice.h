/* The library tells what went wrong, and the program adds which options would help. */
#pragma once

#include <glib.h>

/* Adds a line to the text of @error for the remedies that the library gave it. */
void advice_append (GError **error);
