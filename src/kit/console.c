#include "kit/console.h"

#include <dirtypaper.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define ERASE_LINE "\r\033[K"

static GMutex lock;
static char *status_line;
static int print_errno;

gboolean
fail (GError **error, const char *format, ...)
{
    va_list args;
    va_start (args, format);
    g_propagate_error (error, g_error_new_valist (DP_ERROR, DP_ERROR_INVALID, format, args));
    va_end (args);
    return FALSE;
}

gboolean
fail_errno (GError **error, const char *path, const char *verb)
{
    int cause = errno;
    g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (cause), "%s: cannot %s: %s", path,
                 verb, g_strerror (cause));
    return FALSE;
}

Status
status_of_error (const GError *error)
{
    return g_error_matches (error, DP_ERROR, DP_ERROR_NO_ROOM) ? STATUS_NO : STATUS_TROUBLE;
}

/* Writes above the status line. The caller holds the lock. */
static gboolean
write_above_status (FILE *stream, const void *data, gsize size)
{
    if (status_line)
        fputs (ERASE_LINE, stderr);
    gboolean written = fwrite (data, 1, size, stream) == size && fflush (stream) == 0;
    if (written && status_line)
        fputs (status_line, stderr);
    return written;
}

void
note (const char *format, ...)
{
    va_list args;
    va_start (args, format);
    g_autofree char *text = g_strdup_vprintf (format, args);
    va_end (args);
    g_autofree char *safe = escape_controls (text, strlen (text), TRUE);
    g_autofree char *line = g_strconcat ("dirtypaper: ", safe, "\n", NULL);
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
    write_above_status (stderr, line, strlen (line));
}

const char *
plural (guint64 count)
{
    return count == 1 ? "" : "s";
}

void
print_bytes (const void *data, gsize size)
{
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
    if (size > 0 && !print_errno && !write_above_status (stdout, data, size))
        print_errno = errno;
}

void
print_result (const char *format, ...)
{
    va_list args;
    va_start (args, format);
    g_autofree char *text = g_strdup_vprintf (format, args);
    va_end (args);
    print_bytes (text, strlen (text));
}

gboolean
print_check (GError **error)
{
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
    errno = print_errno;
    return !print_errno || fail_errno (error, "standard output", "write");
}

void
show_status_line (const char *text)
{
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
    if (text || status_line)
        fprintf (stderr, ERASE_LINE "%s", text ? text : "");
    g_free (status_line);
    status_line = g_strdup (text);
}

gboolean
is_control_character (gunichar character)
{
    /* Line and paragraph separators, and the marks that reorder a line. */
    return g_unichar_iscntrl (character) || (character >= 0x2028 && character <= 0x202e) ||
           (character >= 0x2066 && character <= 0x2069);
}

char *
escape_controls (const void *data, gsize size, gboolean keep_lines)
{
    const char *text = data;
    GString *safe = g_string_sized_new (size);
    for (gsize i = 0; i < size;) {
        gunichar character = g_utf8_get_char_validated (text + i, (gssize) (size - i));
        gboolean valid = g_unichar_validate (character);
        gssize length = valid ? g_unichar_to_utf8 (character, NULL) : 1;
        if (valid && (!is_control_character (character) ||
                      (keep_lines && (character == '\n' || character == '\t'))))
            g_string_append_len (safe, text + i, length);
        else if (length == 1)
            g_string_append_printf (safe, "\\x%02x", (guchar) text[i]);
        else
            g_string_append_printf (safe, "\\u%04x", character);
        i += length;
    }
    return g_string_free (safe, FALSE);
}
