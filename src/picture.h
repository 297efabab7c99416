/* Picture files: reading them, and choosing the format to write. */
#pragma once

#include "kit/options.h"

#include <dirtypaper.h>

/* Adds --max-pixels to @line. @max_pixels stays 0 for the library's default. */
void option_max_pixels (CommandLine *line, guint64 *max_pixels);
/* Errors name the file. With @salvage, what is readable of a damaged file is taken. */
DpImage *picture_load (const char *path, guint64 max_pixels, gboolean salvage, GError **error);
/* Encodes @image and writes it as output_write does. */
gboolean picture_save (const DpImage *image, const char *path, DpFormat format, int quality,
                       gboolean force, GError **error);

typedef struct {
    const char *name; /* the value of --format, or NULL */
    guint64 quality;  /* 0 for the library's default */
} FormatOptions;

/* Adds --format and --quality to @line. */
void option_format (CommandLine *line, FormatOptions *options);
/* Finds the format that @name gives, or else the one that @path ends in, or else DP_FORMAT_SAME.
 * Either may be NULL. A format that cannot be written is an error. */
gboolean picture_choose_format (const char *name, const char *path, DpFormat *format,
                                GError **error);
/* Returns @path, with its ending changed if that does not suit a picture written as @format. */
char *picture_rename (const char *path, DpFormat format);
/* Tells whether the file's name or first bytes are a picture's. */
gboolean picture_is_likely (const char *path);
