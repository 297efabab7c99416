/* Text for HTML and SVG. */
#pragma once

#include <glib.h>

/* Appends @format, which is markup, with its arguments escaped so that they stay text. */
void markup_append (GString *markup, const char *format, ...) G_GNUC_PRINTF (2, 3);
