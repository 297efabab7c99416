/* Decodes text files as editors save them. They may hold secrets, so no copy is left unwiped. */
#include "dirtypaper.h"

#include <sodium.h>
#include <string.h>

typedef struct {
    const char *mark;
    gsize length;
    const char *charset;
} ByteOrderMark;

static const ByteOrderMark byte_order_marks[] = {
    {"\xef\xbb\xbf", 3, "UTF-8"}, {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"},  {"\xfe\xff", 2, "UTF-16BE"},
};

/* UTF-16 without a byte-order mark is recognised by the zero halves of its ASCII characters. If the
 * last line ends in a one-byte newline, the text is not UTF-16 and the zeros are stray bytes. */
static const char *
guess_charset (const char *data, gsize size, const char *fallback)
{
    gsize zeros[2] = {0, 0};
    for (gsize i = 0; i < size; i++)
        zeros[i % 2] += data[i] == 0;
    gboolean may_be_wide = size > 0 && size % 2 == 0 && (data[size - 1] != '\n' || !data[size - 2]);
    if (may_be_wide && zeros[1] > 4 * zeros[0])
        return "UTF-16LE";
    if (may_be_wide && zeros[0] > 4 * zeros[1])
        return "UTF-16BE";
    return fallback && !g_utf8_validate_len (data, size, NULL) ? fallback : "UTF-8";
}

/* Returns the length of the UTF-8 in @text, or -1. */
static gssize
convert (const char *data, gsize size, GIConv converter, char *text, gsize room)
{
    char *in = (char *) data, *out = text;
    gsize status = g_iconv (converter, &in, &size, &out, &room);
    /* Some converters hold the last letter back, in case an accent follows it. */
    if (status != (gsize) -1)
        status = g_iconv (converter, NULL, NULL, &out, &room);
    return status == (gsize) -1 || !g_utf8_validate_len (text, out - text, NULL) ? -1 : out - text;
}

static void
unify_line_ends (char *text, gsize length)
{
    gsize kept = 0;
    for (gsize i = 0; i < length; i++)
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (text[i + 1] != '\n')
            text[kept++] = '\n';
    memset (text + kept, 0, length - kept);
}

char *
dp_text_decode (const void *data, gsize size, const char *fallback_charset, GError **error)
{
    const char *bytes = size ? data : "", *charset = NULL;
    for (gsize i = 0; i < G_N_ELEMENTS (byte_order_marks) && !charset; i++) {
        const ByteOrderMark *known = &byte_order_marks[i];
        if (size >= known->length && memcmp (bytes, known->mark, known->length) == 0) {
            charset = known->charset;
            bytes += known->length;
            size -= known->length;
        }
    }
    if (!charset)
        charset = guess_charset (bytes, size, fallback_charset);

    GIConv converter = g_iconv_open ("UTF-8", charset);
    if (converter == (GIConv) -1) {
        g_set_error (error, DP_ERROR, DP_ERROR_UNSUPPORTED, "the encoding \"%s\" is unknown",
                     charset);
        return NULL;
    }
    char *text = g_try_malloc0_n (size + 1, 4);
    gssize length = text ? convert (bytes, size, converter, text, 4 * size) : -1;
    g_iconv_close (converter);
    if (!text) {
        g_set_error_literal (error, DP_ERROR, DP_ERROR_LIMIT, "not enough memory for the text");
        return NULL;
    }
    if (length < 0) {
        sodium_memzero (text, 4 * size);
        g_free (text);
        if (!strstr (charset, "UTF-16") && !strstr (charset, "UTF-32") && memchr (bytes, 0, size))
            g_set_error_literal (error, DP_ERROR, DP_ERROR_CORRUPT,
                                 "there is a zero byte in the text; save it as plain UTF-8");
        else
            g_set_error (error, DP_ERROR, DP_ERROR_CORRUPT, "not valid %s text; save it as UTF-8",
                         charset);
        return NULL;
    }
    unify_line_ends (text, length);
    return text;
}
