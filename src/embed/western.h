/* Tells whether text that was read as Windows-1252 can have been in no other code page. */
#pragma once

#include <glib.h>

/* Returns the first of the @lines that is in doubt, counted from 1, or 0 if none is. */
guint western_find_doubt (char **lines);
