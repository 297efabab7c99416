/* Decodes a table's text from the encoding that the user names, or that it is sure to have. */
#pragma once

#include <glib.h>

/* Returns the lines of @content in UTF-8. @encoding is the value of --encoding, or NULL. If the
 * lines could be read only by a guess that may be wrong, this also sets @doubt, and no text beyond
 * ASCII may be taken from them. @name is the file's, for notices. */
char **charset_decode_lines (GBytes *content, const char *encoding, const char *name,
                             GError **doubt, GError **error);
