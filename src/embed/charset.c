#include "embed/charset.h"

#include "embed/western.h"
#include "kit/console.h"

#include <dirtypaper.h>

#include <string.h>

#define WAY_OUT "Save the sheet as UTF-8, or name its code page with --encoding."

/* What people and their programs call an encoding, in capitals and without punctuation. Where
 * Windows extends a standard, spreadsheets save the extension under the standard's name. */
static const struct {
    const char *pattern, *charset;
} aliases[] = {
    {"UTF8(SIG|BOM)?|(CP)?65001", "UTF-8"},
    {"UTF(16|32)([BL]E)?", "UTF-\\1\\2"},
    {"UNICODE|(CP)?1200", "UTF-16LE"},
    {"X?MAC(OS)?(ROMAN)?|APPLEROMAN|(CP)?10000", "MACINTOSH"},
    {"X?MAC(CE|LATIN2|CENTRALEUROPE(AN)?)|(CP)?10029", "MAC-CENTRALEUROPE"},
    {"X?MACCYRILLIC|(CP)?10007", "MAC-CYRILLIC"},
    {"(X|CS)?S(HIFT)?JIS|MSKANJI|WINDOWS31J", "CP932"},
    {"EUCKR|KSC5601(1987)?", "CP949"},
    {"GB2312|EUCCN", "GBK"},
    {"LATIN1|ISO88591|(CP)?28591", "WINDOWS-1252"},
    {"(?:ISO)?8859([0-9]+)", "ISO-8859-\\1"},
    {"(?:CP)?2859([2-9])", "ISO-8859-\\1"},
    {"(?:WINDOWS|WIN|MS|DOS|OEM|CODEPAGE)?([0-9]+)", "CP\\1"},
};

static gboolean
is_known (const char *charset)
{
    GIConv converter = *charset ? g_iconv_open ("UTF-8", charset) : (GIConv) -1;
    return converter != (GIConv) -1 && g_iconv_close (converter) == 0;
}

/* Returns iconv's name for @encoding. */
static char *
find_charset (const char *encoding, GError **error)
{
    g_autoptr (GString) plain = g_string_new (NULL);
    for (const char *p = encoding; *p; p++)
        if (g_ascii_isalnum (*p))
            g_string_append_c (plain, g_ascii_toupper (*p));
    for (gsize i = 0; i < G_N_ELEMENTS (aliases); i++) {
        g_autofree char *whole = g_strdup_printf ("^(?:%s)$", aliases[i].pattern);
        g_autoptr (GRegex) regex = g_regex_new (whole, 0, 0, NULL);
        g_autofree char *charset =
            g_regex_replace (regex, plain->str, -1, 0, aliases[i].charset, 0, NULL);
        if (g_regex_match (regex, plain->str, 0, NULL) && is_known (charset))
            return g_steal_pointer (&charset);
    }
    if (plain->len > 0 && (is_known (encoding) || is_known (plain->str)))
        return g_strdup (is_known (encoding) ? encoding : plain->str);
    fail (error,
          "--encoding: the name \"%s\" is unknown. Give one such as WINDOWS-1250, MACINTOSH or "
          "SHIFT_JIS; \"iconv --list\" has them all.",
          encoding);
    return NULL;
}

/* Returns the first line that matches @pattern, counted from 1, or 0. */
static guint
find_line (char **lines, const char *pattern)
{
    g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);
    for (guint i = 0; lines[i]; i++)
        if (g_regex_match (regex, lines[i], 0, NULL))
            return i + 1;
    return 0;
}

static gboolean
matches (const char *pattern, const char *text)
{
    return g_regex_match_simple (pattern, text, 0, 0);
}

/* Returns NULL unless all of @data is text in @charset. */
static char *
convert (const char *data, gsize size, const char *charset)
{
    gsize length;
    g_autofree char *text = g_convert (data, (gssize) size, "UTF-8", charset, NULL, &length, NULL);
    return text && strlen (text) == length ? dp_text_decode (text, length, NULL, NULL) : NULL;
}

/* The file is valid UTF-8, which reads as @unicode, although the user named @charset. In a 7-bit
 * encoding that is always so. Otherwise the file is UTF-8 after all, unless it is a few East Asian
 * characters, whose pairs of bytes can happen to be UTF-8's. */
static char *
choose_reading (const char *data, gsize size, const char *unicode, const char *charset,
                const char *name, GError **error)
{
    g_autofree char *named = convert (data, size, charset);
    if (named && g_str_is_ascii (unicode) && strchr (named, '\n'))
        return g_steal_pointer (&named);
    if (g_str_is_ascii (unicode) && strchr (unicode, '\033')) {
        fail (error, "this is not %s text. Name another code page with --encoding.", charset);
        return NULL;
    }
    if (g_str_is_ascii (unicode) || g_strcmp0 (named, unicode) == 0)
        return g_strdup (unicode);
    if (named && matches ("[\\p{Han}\\p{Hangul}\\p{Hiragana}\\p{Katakana}]", named) &&
        !matches ("[^\\x{0}-\\x{7ff}]", unicode)) {
        fail (error,
              "this is valid both as UTF-8 and as %s. If it is UTF-8, leave out --encoding; if "
              "not, save the sheet as UTF-8.",
              charset);
        return NULL;
    }
    note ("%s: the file is UTF-8, so --encoding is not used", name);
    return g_strdup (unicode);
}

static char **
decode_named (const char *data, gsize size, const char *encoding, const char *name, GError **error)
{
    g_autofree char *charset = find_charset (encoding, error);
    if (!charset)
        return NULL;
    g_autofree char *unicode = dp_text_decode (data, size, NULL, NULL), *text = NULL;
    gboolean is_plain =
        g_utf8_validate_len (data, size, NULL) && !g_str_has_prefix (data, "\xef\xbb\xbf");
    if (unicode && is_plain)
        text = choose_reading (data, size, unicode, charset, name, error);
    else if (!(text = dp_text_decode (data, size, charset, NULL)))
        fail (error,
              "this is not %s text. Save the sheet as UTF-8, or name another code page with "
              "--encoding.",
              charset);
    g_auto (GStrv) lines = text ? g_strsplit (text, "\n", 0) : NULL;

    /* The ISO code pages have these control codes where those of Windows have letters. */
    guint line =
        lines && g_strcmp0 (text, unicode) != 0 ? find_line (lines, "[\\x{80}-\\x{9f}]") : 0;
    if (line == 0)
        return g_steal_pointer (&lines);
    fail (error, "line %u is not %s, it seems: %s\nName another code page with --encoding.", line,
          charset, lines[line - 1]);
    return NULL;
}

static char **
decode_guessed (const char *data, gsize size, const char *name, GError **doubt, GError **error)
{
    g_autoptr (GError) cause = NULL;
    g_autofree char *text = dp_text_decode (data, size, "WINDOWS-1252", &cause);
    if (!text) {
        if (memchr (data, 0, size) || cause->code != DP_ERROR_CORRUPT)
            g_propagate_error (error, g_steal_pointer (&cause));
        else
            fail (error, "the text is neither UTF-8 nor Windows-1252.\n" WAY_OUT);
        return NULL;
    }
    char **lines = g_strsplit (text, "\n", 0);
    guint line = western_find_doubt (lines);
    if (line == 0) {
        line = MAX (find_line (lines, "[^[:ascii:]]"), 1);
        note ("%s: line %u is not UTF-8. Read as Windows-1252, it says: %s\nIf that is wrong, name "
              "the code page with --encoding.",
              name, line, lines[line - 1]);
        return lines;
    }
    fail (doubt,
          "line %u is neither UTF-8 nor, for certain, Windows-1252, in which it says: %s\n" WAY_OUT,
          line, lines[line - 1]);
    /* In East Asian code pages a bar can be half of a character, so even the cells are in doubt. */
    if (!find_line (lines, "[^[:ascii:]]\\|"))
        return lines;
    g_propagate_error (error, g_steal_pointer (doubt));
    g_strfreev (lines);
    return NULL;
}

char **
charset_decode_lines (GBytes *content, const char *encoding, const char *name, GError **doubt,
                      GError **error)
{
    gsize size;
    const char *data = g_bytes_get_data (content, &size);
    if (encoding)
        return decode_named (data, size, encoding, name, error);
    g_autofree char *text = dp_text_decode (data, size, NULL, NULL);
    if (!text)
        return decode_guessed (data, size, name, doubt, error);

    g_auto (GStrv) lines = g_strsplit (text, "\n", 0);
    guint line = find_line (lines, "\\e\\$[@AB()]");
    if (line == 0)
        return g_steal_pointer (&lines);
    fail (error, "line %u has the escape codes of an encoding such as ISO-2022-JP.\n" WAY_OUT,
          line);
    return NULL;
}
