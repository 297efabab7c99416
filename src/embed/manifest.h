/* A manifest is a table that gives each output its input and message. */
#pragma once

#include <glib.h>

/* Gives a GArray of Order. @encoding is as for csv_read_table; @format_name is --format or NULL. */
GArray *manifest_read (const char *path, const char *encoding, const char *format_name,
                       GError **error);
