/* The system calls behind output_write. FALSE leaves the cause in errno. */
#pragma once

#include "kit/output.h"

#include <sys/stat.h>

/* Makes the signals that end a program wait for commit_file. */
void commit_init (void);

/* The file appears whole or not at all. @old describes the one that it replaces, or is NULL. */
gboolean commit_file (const char *path, const void *data, gsize size, OutputMode mode,
                      const struct stat *old);
/* Writes to a pipe or a device, which cannot be replaced. */
gboolean commit_in_place (const char *path, const void *data, gsize size);

/* Makes a folder and those above it, so that they outlast a crash. */
gboolean commit_folder (const char *path);

/* Repeats write(2) until all is written. */
gboolean write_all (int fd, const void *data, gsize size);
