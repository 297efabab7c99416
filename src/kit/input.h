/* Reads whole files. "-" is standard input. */
#pragma once

#include <glib.h>

/* Returns the content of @path, followed by a NUL that is not counted. It is wiped when it is
 * freed, as it may be a secret. @what names the kind of file in the error about @max_size. */
GBytes *input_read (const char *path, gsize max_size, const char *what, GError **error);
/* Does the same for an open file, which errors call @name. */
GBytes *input_read_fd (int fd, const char *name, gsize max_size, const char *what, GError **error);

/* Returns the file's size and time as a text, which is empty if there is no such file. */
char *input_stamp (const char *path);

/* Returns "standard input" for "-", and any other path as it is. */
const char *input_name (const char *path);
