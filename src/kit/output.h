/* Writes whole files or nothing. "-" is standard output. */
#pragma once

#include <glib.h>

typedef enum {
    OUTPUT_NEW = 0,     /* an existing file is an error that points to --force */
    OUTPUT_REPLACE = 1, /* --force, so that its gboolean may be passed */
    OUTPUT_SECRET = 2,  /* new, and for its owner's eyes only */
} OutputMode;

/* Makes signals wait for a file that is being written, and makes a closed pipe or a limit on file
 * size an error like any other. */
void output_init (void);

/* Tells, before long work, whether output_write is going to refuse. @inputs, NULL or
 * NULL-terminated, are files that @path must not be in any mode. */
gboolean output_check (const char *path, OutputMode mode, const char *const *inputs,
                       GError **error);
/* Call this before output_check, whose advice to use --force suits only arguments that are in the
 * right order. It fails if @input is missing, or if @output is in the way and looks like its
 * original. */
gboolean output_check_order (const char *input, const char *output, OutputMode mode,
                             GError **error);
/* A replaced file keeps its access rights, and a symbolic link leads to the new content. Pipes and
 * character devices are written in place. */
gboolean output_write (const char *path, const void *data, gsize size, OutputMode mode,
                       GError **error);
gboolean output_write_bytes (const char *path, GBytes *bytes, OutputMode mode, GError **error);
/* Returns whether writing to @path would replace a file. */
gboolean output_exists (const char *path);
/* Returns whether @path is a file with just these bytes, as an interrupted run may have left it. */
gboolean output_holds (const char *path, GBytes *bytes);
/* Makes the folders that lead to @path. */
gboolean output_make_parents (const char *path, GError **error);
