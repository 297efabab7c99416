/* Reads whole files. "-" is standard input. */
#pragma once

#include <glib.h>

/* The content of @path, followed by a NUL that is not counted. It is wiped when it is freed, as it
 * may be a secret. @what names the kind of file in the error about @max_size. */
GBytes *input_read (const char *path, gsize max_size, const char *what, GError **error);
/* The same for an open file; @name is for errors. */
GBytes *input_read_fd (int fd, const char *name, gsize max_size, const char *what, GError **error);

/* A text that changes when the file does: its size and time. Empty if there is no such file. */
char *input_stamp (const char *path);

/* "standard input" for "-"; any other path as it is. */
const char *input_name (const char *path);
