/* Where PNG keeps each kind of metadata. */
#include "image/buffer.h"
#include "image/metadata/exif.h"
#include "image/png/png.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#define INFLATE_BYTES 65536
#define XMP_KEYWORD "XML:com.adobe.xmp"
#define COMMENT_KEYWORD "Comment"
/* ImageMagick and ExifTool keep these as text: a name, a length, and the bytes in hex. */
#define RAW_KEYWORD(name) "Raw profile type " name
#define IPTC_KEYWORD RAW_KEYWORD ("iptc")
#define HEX_LINE_BYTES 36

/* Returns NULL if the stream is damaged, or holds more than metadata may. */
static GBytes *
inflate_all (const char *data, gsize size)
{
    g_auto (DpBuffer) buffer = {0};
    z_stream stream = {.next_in = (const Bytef *) data, .avail_in = (uInt) size};
    int status = inflateInit (&stream);

    while (status == Z_OK && buffer.size <= DP_MAX_METADATA_BYTES &&
           dp_buffer_reserve (&buffer, INFLATE_BYTES)) {
        stream.next_out = buffer.data + buffer.size;
        stream.avail_out = INFLATE_BYTES;
        status = inflate (&stream, Z_NO_FLUSH);
        buffer.size = stream.total_out;
    }
    inflateEnd (&stream);
    return status == Z_STREAM_END && buffer.size ? dp_buffer_finish (&buffer, NULL) : NULL;
}

/* Returns the byte after the next NUL, or @end. */
static const char *
skip_string (const char *at, const char *end)
{
    const char *nul = at < end ? memchr (at, 0, (gsize) (end - at)) : NULL;
    return nul ? nul + 1 : end;
}

/* Returns the text under @keyword, if @record is a text chunk of any of the three types. */
static GBytes *
read_text (const DpRecord *record, const char *keyword)
{
    gboolean international = record->type == DP_FOURCC ("iTXt");
    gboolean compressed = record->type == DP_FOURCC ("zTXt");
    g_autoptr (GBytes) rest = dp_record_match (record, record->type, keyword, strlen (keyword) + 1);

    if (!rest || !(international || compressed || record->type == DP_FOURCC ("tEXt")))
        return NULL;
    const char *at = g_bytes_get_data (rest, NULL), *end = at + g_bytes_get_size (rest);
    if (international) {
        compressed = at[0] != 0;
        at = skip_string (skip_string (at + MIN (2, end - at), end), end);
    } else if (compressed) {
        at++;
    }
    if (at == end)
        return NULL;
    return compressed ? inflate_all (at, (gsize) (end - at)) : g_bytes_new (at, (gsize) (end - at));
}

static GBytes *
read_raw_profile (const DpRecord *record, const char *keyword)
{
    g_autoptr (GBytes) text = read_text (record, keyword);
    g_auto (DpBuffer) buffer = {0};
    int n_lines = 0, high = -1;

    if (!text)
        return NULL;
    const char *at = g_bytes_get_data (text, NULL), *end = at + g_bytes_get_size (text);
    for (; at < end; at++) {
        int digit = n_lines < 3 ? -1 : g_ascii_xdigit_value (*at);
        n_lines += *at == '\n';
        if (digit >= 0 && high >= 0)
            dp_buffer_append (&buffer, &(guint8){high << 4 | digit}, 1);
        if (digit >= 0)
            high = high < 0 ? digit : -1;
    }
    return buffer.size ? dp_buffer_finish (&buffer, NULL) : NULL;
}

static GBytes *
read_exif (const DpRecord *record)
{
    g_autoptr (GBytes) raw = dp_record_match (record, DP_FOURCC ("eXIf"), "", 0);
    DpTiff tiff;

    raw = raw ? raw : read_raw_profile (record, RAW_KEYWORD ("exif"));
    raw = raw ? raw : read_raw_profile (record, RAW_KEYWORD ("APP1"));
    g_autoptr (GBytes) exif =
        raw ? dp_exif_new (g_bytes_get_data (raw, NULL), g_bytes_get_size (raw)) : NULL;
    return dp_tiff_open (&tiff, exif) ? g_steal_pointer (&exif) : NULL;
}

static GBytes *
read_profile (const DpRecord *record)
{
    gsize size;
    const char *data = g_bytes_get_data (record->data, &size);

    if (record->type != DP_FOURCC ("iCCP") || !size)
        return NULL;
    gsize start = (gsize) (skip_string (data, data + size) - data) + 1;
    return start < size ? inflate_all (data + start, size - start) : NULL;
}

static GBytes *
read_fixed (const DpRecord *record, const char *name, gsize size)
{
    return record->type == DP_FOURCC (name) && g_bytes_get_size (record->data) == size
               ? g_bytes_ref (record->data)
               : NULL;
}

GBytes *
dp_png_unpack (const DpRecord *record, DpKind kind)
{
    GBytes *content;

    switch (kind) {
    case DP_KIND_EXIF:
        return read_exif (record);
    case DP_KIND_XMP:
        content = read_text (record, XMP_KEYWORD);
        return content ? content : read_raw_profile (record, RAW_KEYWORD ("xmp"));
    case DP_KIND_ICC:
        content = read_profile (record);
        content = content ? content : read_raw_profile (record, RAW_KEYWORD ("icc"));
        return content ? content : read_raw_profile (record, RAW_KEYWORD ("icm"));
    case DP_KIND_IPTC:
        content = read_raw_profile (record, IPTC_KEYWORD);
        return content ? content : read_raw_profile (record, RAW_KEYWORD ("8bim"));
    case DP_KIND_COMMENT:
        content = read_text (record, COMMENT_KEYWORD);
        return content ? content : read_text (record, "comment");
    case DP_KIND_CICP:
        return read_fixed (record, "cICP", DP_CICP_BYTES);
    default:
        return read_fixed (record, "pHYs", DP_DENSITY_BYTES);
    }
}

static void
append_deflated (DpBuffer *buffer, const void *data, gsize size)
{
    uLongf length = compressBound (size);

    if (dp_buffer_reserve (buffer, length) &&
        compress (buffer->data + buffer->size, &length, data, size) == Z_OK)
        buffer->size += length;
    else
        buffer->failed = TRUE;
}

static void
append_raw_iptc (DpBuffer *buffer, const guint8 *data, gsize size)
{
    g_autoptr (GString) text = g_string_new (NULL);

    g_string_printf (text, "\nIPTC profile\n%8" G_GSIZE_FORMAT, size);
    for (gsize i = 0; i < size; i++)
        g_string_append_printf (text, "%s%02x", i % HEX_LINE_BYTES ? "" : "\n", data[i]);
    g_string_append_c (text, '\n');
    append_deflated (buffer, text->str, text->len);
}

#define PREFIX(text) text, sizeof (text) - 1
#define LATIN_COMMENT DP_N_KINDS

gboolean
dp_png_pack (DpMetadata *metadata, DpKind kind, GBytes *content)
{
    static const struct {
        const char *chunk, *prefix;
        gsize prefix_size;
    } homes[] = {
        [DP_KIND_EXIF] = {"eXIf", PREFIX ("")},
        [DP_KIND_XMP] = {"iTXt", PREFIX (XMP_KEYWORD "\0\0\0\0\0")},
        [DP_KIND_ICC] = {"iCCP", PREFIX ("ICC profile\0\0")},
        [DP_KIND_IPTC] = {"zTXt", PREFIX (IPTC_KEYWORD "\0\0")},
        [DP_KIND_COMMENT] = {"iTXt", PREFIX (COMMENT_KEYWORD "\0\0\0\0\0")},
        [DP_KIND_DENSITY] = {"pHYs", PREFIX ("")},
        [DP_KIND_CICP] = {"cICP", PREFIX ("")},
        [LATIN_COMMENT] = {"tEXt", PREFIX (COMMENT_KEYWORD "\0")},
    };
    g_auto (DpBuffer) buffer = {0};
    gsize size;
    const char *data = g_bytes_get_data (content, &size);
    int home = kind;

    if (kind == DP_KIND_XMP || kind == DP_KIND_COMMENT) {
        size = strnlen (data, size);
        if (!g_utf8_validate_len (data, size, NULL))
            home = LATIN_COMMENT;
        if (home == LATIN_COMMENT && kind == DP_KIND_XMP)
            return FALSE;
    }
    dp_buffer_append (&buffer, homes[home].prefix, homes[home].prefix_size);
    if (kind == DP_KIND_ICC)
        append_deflated (&buffer, data, size);
    else if (kind == DP_KIND_IPTC)
        append_raw_iptc (&buffer, (const guint8 *) data, size);
    else if (kind == DP_KIND_CICP) /* A PNG's samples are RGB, in the full range. */
        dp_buffer_append (&buffer, (char[]){data[0], data[1], 0, 1}, DP_CICP_BYTES);
    else
        dp_buffer_append (&buffer, data, size);

    GBytes *chunk = dp_buffer_finish (&buffer, NULL);
    if (chunk)
        dp_metadata_add (metadata, DP_FOURCC (homes[home].chunk), FALSE, chunk);
    return chunk != NULL;
}

GBytes *
dp_png_strip (const DpRecord *record, gboolean bare)
{
    gboolean needed = dp_fourcc_is_among (record->type, "gAMAcHRMsRGBiCCPcICPmDCVcLLIsBITbKGDpHYs");
    return needed && !bare ? g_bytes_ref (record->data) : NULL;
}
