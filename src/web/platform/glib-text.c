/* Stands in for GLib's strings and Unicode, on the C library and the browser. */
#include "web/worker.h"

#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

gchar *(g_strdup) (const gchar *text)
{
    return text ? g_memdup2 (text, strlen (text) + 1) : NULL;
}

gchar *
g_strdup_vprintf (const gchar *format, va_list arguments)
{
    char *text;
    if (vasprintf (&text, format, arguments) < 0)
        worker_fail ("not enough memory");
    return text;
}

gchar *
g_strdup_printf (const gchar *format, ...)
{
    va_list arguments;
    va_start (arguments, format);
    char *text = g_strdup_vprintf (format, arguments);
    va_end (arguments);
    return text;
}

gint
g_snprintf (gchar *buffer, gulong size, const gchar *format, ...)
{
    va_list arguments;
    va_start (arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses va_start in later files. */
    int length = vsnprintf (buffer, size, format, arguments);
    va_end (arguments);
    return length;
}

/* Numbers are always in the C locale. */
gchar *
g_ascii_formatd (gchar *buffer, gint size, const gchar *format, gdouble value)
{
    g_snprintf (buffer, size, format, value);
    return buffer;
}

gchar
g_ascii_tolower (gchar c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

int
g_strcmp0 (const char *a, const char *b)
{
    return a && b ? strcmp (a, b) : (a != NULL) - (b != NULL);
}

gboolean (g_str_has_prefix) (const gchar *text, const gchar *prefix)
{
    return strncmp (text, prefix, strlen (prefix)) == 0;
}

GString *
g_string_insert_len (GString *string, gssize position, const gchar *text, gssize length)
{
    gsize size = length < 0 ? strlen (text) : (gsize) length;
    gsize at = position < 0 ? string->len : (gsize) position;
    string->allocated_len = string->len + size + 1;
    string->str = g_realloc (string->str, string->allocated_len);
    memmove (string->str + at + size, string->str + at, string->len - at + 1);
    memcpy (string->str + at, text, size);
    string->len += size;
    return string;
}

GString *(g_string_append) (GString *string, const gchar *text)
{
    return g_string_insert_len (string, -1, text, -1);
}

GString *(g_string_append_len) (GString *string, const gchar *text, gssize length)
{
    return g_string_insert_len (string, -1, text, length);
}

GString *
g_string_new (const gchar *text)
{
    GString *string = g_memdup2 (&(GString){g_malloc0 (1), 0, 1}, sizeof *string);
    return g_string_append (string, text ? text : "");
}

void
g_string_append_printf (GString *string, const gchar *format, ...)
{
    va_list arguments;
    va_start (arguments, format);
    g_autofree char *text = g_strdup_vprintf (format, arguments);
    va_end (arguments);
    g_string_append (string, text);
}

gchar *(g_string_free) (GString *string, gboolean free_text)
{
    char *text = string->str;
    if (free_text)
        g_clear_pointer (&text, g_free);
    g_free (string);
    return text;
}

gchar *
g_strjoinv (const gchar *separator, gchar **parts)
{
    GString *joined = g_string_new (NULL);
    for (gchar **part = parts; *part; part++)
        g_string_append_printf (joined, "%s%s", part > parts && separator ? separator : "", *part);
    return g_string_free (joined, FALSE);
}

static gchar *
join_arguments (const gchar *separator, const gchar *first, va_list rest)
{
    g_autoptr (GPtrArray) parts = g_ptr_array_new ();
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized) */
    for (const gchar *part = first; part; part = va_arg (rest, const gchar *))
        g_ptr_array_add (parts, (gpointer) part);
    g_ptr_array_add (parts, NULL);
    return g_strjoinv (separator, (gchar **) parts->pdata);
}

gchar *
g_strjoin (const gchar *separator, ...)
{
    va_list arguments;
    va_start (arguments, separator);
    const gchar *first = va_arg (arguments, const gchar *);
    gchar *text = join_arguments (separator, first, arguments);
    va_end (arguments);
    return text;
}

gchar *
g_strconcat (const gchar *first, ...)
{
    va_list arguments;
    va_start (arguments, first);
    gchar *text = join_arguments ("", first, arguments);
    va_end (arguments);
    return text;
}

GIConv
g_iconv_open (const gchar *to, const gchar *from)
{
    /* This C library converts UTF-8 only in such a locale. */
    setlocale (LC_CTYPE, "C.UTF-8");
    return iconv_open (to, from);
}

gsize (g_iconv) (GIConv converter, gchar **in, gsize *in_size, gchar **out, gsize *out_size)
{
    return iconv (converter, in, in_size, out, out_size);
}

gint
g_iconv_close (GIConv converter)
{
    return iconv_close (converter);
}

/* The length of a character, by its first byte. */
static const gchar utf8_lengths[256] = {
    [0 ... 0xbf] = 1, [0xc0 ... 0xdf] = 2, [0xe0 ... 0xef] = 3, [0xf0 ... 0xff] = 4};
const gchar *const g_utf8_skip = utf8_lengths;

gunichar
g_utf8_get_char (const gchar *text)
{
    int length = (guchar) utf8_lengths[(guchar) *text];
    gunichar character = (guchar) *text & (length == 1 ? 0x7f : 0x7f >> length);
    for (int i = 1; i < length; i++)
        character = character << 6 | (text[i] & 0x3f);
    return character;
}

gchar *
g_utf8_prev_char (const gchar *text)
{
    while ((*--text & 0xc0) == 0x80)
        continue;
    return (gchar *) text;
}

/* No caller asks where the fault lies. */
gboolean
g_utf8_validate_len (const gchar *text, gsize size, G_GNUC_UNUSED const gchar **end)
{
    return !memchr (text, 0, size) && worker_is_utf8 (text, size);
}

gboolean
g_utf8_validate (const gchar *text, gssize size, const gchar **end)
{
    return g_utf8_validate_len (text, size < 0 ? strlen (text) : (gsize) size, end);
}

gchar *
g_utf8_normalize (const gchar *text, gssize size, GNormalizeMode mode)
{
    g_assert (size < 0 && mode == G_NORMALIZE_NFKC);
    return worker_normalize (text);
}

gboolean
g_unichar_isspace (gunichar c)
{
    return c == '\t' || c == '\n' || c == '\r' || c == '\f' || worker_has_category (c, "Z");
}

/* Only the format characters are told from the rest. */
GUnicodeType
g_unichar_type (gunichar c)
{
    return worker_has_category (c, "Cf") ? G_UNICODE_FORMAT : G_UNICODE_UNASSIGNED;
}

gboolean
g_unichar_iszerowidth (gunichar c)
{
    return c != 0xad && (worker_has_category (c, "Cf") || worker_has_category (c, "Mn") ||
                         worker_has_category (c, "Me"));
}
