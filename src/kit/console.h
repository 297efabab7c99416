/* What the program says: results on standard output, all else on standard error. Any thread may
 * call these, also while a progress bar is up. The program stays in the C locale, so printf
 * writes numbers the same everywhere. */
#pragma once

#include <glib.h>

typedef enum {
    STATUS_DONE = 0,
    STATUS_NO = 1, /* a clean no: there is no mark, or the message does not fit */
    STATUS_TROUBLE = 2,
} Status;

/* Sets @error to a DP_ERROR_INVALID, and returns FALSE. */
gboolean fail (GError **error, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Sets @error to "@path: cannot @verb: " and the text of errno, and returns FALSE. */
gboolean fail_errno (GError **error, const char *path, const char *verb);
Status status_of_error (const GError *error);

/* Prints "dirtypaper: ", the text with its control characters escaped, and a newline. */
void note (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Returns "s" unless @count is 1. */
const char *plural (guint64 count);

/* These write to standard output at once. After a failure they do nothing. */
void print_result (const char *format, ...) G_GNUC_PRINTF (1, 2);
void print_bytes (const void *data, gsize size);
/* Fails unless everything printed so far arrived. */
gboolean print_check (GError **error);

/* Shows @text on a terminal's last line until it is replaced; NULL removes it. */
void show_status_line (const char *text);

/* Returns @data with all that a terminal could act on, and all bytes that are not UTF-8, written as
 * \xNN or \uNNNN. With @keep_lines, newlines and tabs stay. */
char *escape_controls (const void *data, gsize size, gboolean keep_lines);
gboolean is_control_character (gunichar character);
