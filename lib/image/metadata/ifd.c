#include "image/metadata/ifd.h"

#include "image/bytes.h"

#include <string.h>

#define CLASSIC_MAGIC 42
#define BIG_MAGIC 43
#define FIELD_BYTES 12
#define N_TAGS 65536

static const guint8 type_bytes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

guint64
dp_tiff_get (const DpTiff *tiff, const guint8 *at, int n_bytes)
{
    guint64 value = 0;

    for (int i = 0; i < n_bytes; i++)
        value = value << 8 | at[tiff->is_little_endian ? n_bytes - 1 - i : i];
    return value;
}

void
dp_tiff_put (const DpTiff *tiff, guint8 *at, int n_bytes, guint32 value)
{
    (tiff->is_little_endian ? dp_write_little_endian : dp_write_big_endian) (at, n_bytes, value);
}

gboolean
dp_tiff_open (DpTiff *tiff, GBytes *bytes)
{
    gsize size = 0;
    const guint8 *data = bytes ? g_bytes_get_data (bytes, &size) : NULL;

    *tiff = (DpTiff){0};
    if (size < DP_TIFF_HEADER_BYTES || data[0] != data[1] || (data[0] != 'I' && data[0] != 'M'))
        return FALSE;
    DpTiff found = {data, size, .is_little_endian = data[0] == 'I'};
    guint64 magic = dp_tiff_get (&found, data + 2, 2);
    found.is_big_tiff = magic == BIG_MAGIC && size >= 2 * DP_TIFF_HEADER_BYTES;
    if (magic != CLASSIC_MAGIC && !found.is_big_tiff)
        return FALSE;
    int width = found.is_big_tiff ? 8 : 4;
    found.first = dp_tiff_get (&found, data + width, width);
    *tiff = found;
    return TRUE;
}

/* A field is a tag, a type, a count and then the value, or its offset if that is longer. */
static gboolean
read_field (const DpTiff *tiff, gsize at, int width, DpField *field)
{
    const guint8 *entry = tiff->data + at;
    guint type = (guint) dp_tiff_get (tiff, entry + 2, 2);
    guint64 count = dp_tiff_get (tiff, entry + 4, width), offset = at + 4 + width;

    if (type >= G_N_ELEMENTS (type_bytes) || !type_bytes[type] || count > G_MAXUINT32)
        return FALSE;
    guint64 size = count * type_bytes[type];
    if (size > (guint64) width)
        offset = dp_tiff_get (tiff, tiff->data + offset, width);
    if (offset < DP_TIFF_HEADER_BYTES || offset > tiff->size || size > tiff->size - offset)
        return FALSE;
    *field = (DpField){.tag = (guint) dp_tiff_get (tiff, entry, 2),
                       .type = type,
                       .count = (guint32) count,
                       .size = (gsize) size,
                       .value = tiff->data + offset,
                       .offset = (gsize) offset};
    return TRUE;
}

GArray *
dp_ifd_read (const DpTiff *tiff, guint64 offset, guint64 *next)
{
    GArray *fields = g_array_new (FALSE, FALSE, sizeof (DpField));
    int width = tiff->is_big_tiff ? 8 : 4, count_bytes = tiff->is_big_tiff ? 8 : 2;
    gsize field_bytes = 4 + 2 * width;
    guint8 seen[N_TAGS / 8] = {0};

    if (next)
        *next = 0;
    if (offset < DP_TIFF_HEADER_BYTES || !tiff->size || offset > tiff->size - count_bytes)
        return fields;
    guint64 n_left = dp_tiff_get (tiff, tiff->data + offset, count_bytes);
    gsize at = (gsize) offset + count_bytes;
    for (; n_left && tiff->size - at >= field_bytes; n_left--, at += field_bytes) {
        DpField field;
        if (!read_field (tiff, at, width, &field) || seen[field.tag / 8] >> field.tag % 8 & 1)
            continue;
        seen[field.tag / 8] |= 1 << field.tag % 8;
        g_array_append_val (fields, field);
    }
    if (next && !n_left && tiff->size - at >= (gsize) width)
        *next = dp_tiff_get (tiff, tiff->data + at, width);
    return fields;
}

gboolean
dp_ifd_is_cut (const DpTiff *tiff, guint64 offset)
{
    int width = tiff->is_big_tiff ? 8 : 4, count_bytes = tiff->is_big_tiff ? 8 : 2;
    gsize field_bytes = 4 + 2 * width;
    DpField field;

    if (offset < DP_TIFF_HEADER_BYTES || !tiff->size)
        return FALSE;
    if (offset > tiff->size - count_bytes)
        return TRUE;
    guint64 n_left = dp_tiff_get (tiff, tiff->data + offset, count_bytes);
    for (gsize at = (gsize) offset + count_bytes; n_left; n_left--, at += field_bytes) {
        if (tiff->size - at < field_bytes)
            return TRUE;
        guint64 type = dp_tiff_get (tiff, tiff->data + at + 2, 2);
        if (type && type <= DP_TYPE_IFD && !read_field (tiff, at, width, &field) &&
            dp_tiff_get (tiff, tiff->data + at + 4 + width, width) >= DP_TIFF_HEADER_BYTES)
            return TRUE;
    }
    return FALSE;
}

const DpField *
dp_ifd_find (const GArray *fields, guint tag)
{
    for (guint i = 0; i < fields->len; i++)
        if (g_array_index (fields, DpField, i).tag == tag)
            return &g_array_index (fields, DpField, i);
    return NULL;
}

static const guint8 *
value_of (const DpField *field)
{
    return field->value ? field->value : field->own;
}

guint64
dp_ifd_get (const DpTiff *tiff, const GArray *fields, guint tag)
{
    const DpField *field = dp_ifd_find (fields, tag);

    return field && field->count ? dp_tiff_get (tiff, value_of (field), type_bytes[field->type])
                                 : 0;
}

void
dp_ifd_set (GArray *fields, DpField field)
{
    DpField *old = (DpField *) dp_ifd_find (fields, field.tag);

    if (old)
        *old = field;
    else
        g_array_append_val (fields, field);
}

void
dp_ifd_set_number (const DpTiff *tiff, GArray *fields, guint tag, DpFieldType type, guint32 value,
                   guint32 per)
{
    DpField field = {.tag = tag, .type = type, .count = 1, .size = type_bytes[type]};

    dp_tiff_put (tiff, field.own, MIN (type_bytes[type], 4), value);
    dp_tiff_put (tiff, field.own + 4, 4, per);
    dp_ifd_set (fields, field);
}

void
dp_tiff_append_header (const DpTiff *tiff, DpBuffer *buffer)
{
    dp_buffer_append (buffer, tiff->is_little_endian ? "II*\0\0\0\0" : "MM\0*\0\0\0",
                      DP_TIFF_HEADER_BYTES);
}

/* Values and directories start at even offsets. */
static guint32
align (DpBuffer *buffer)
{
    dp_buffer_append (buffer, "", buffer->size % 2);
    return (guint32) buffer->size;
}

static void
append_number (const DpTiff *tiff, DpBuffer *buffer, int n_bytes, guint32 value)
{
    guint8 bytes[4];

    dp_tiff_put (tiff, bytes, n_bytes, value);
    dp_buffer_append (buffer, bytes, n_bytes);
}

static int
compare_tags (gconstpointer a, gconstpointer b)
{
    return (int) ((const DpField *) a)->tag - (int) ((const DpField *) b)->tag;
}

guint32
dp_ifd_append (const DpTiff *tiff, DpBuffer *buffer, GArray *fields, guint32 next)
{
    guint32 start = align (buffer);
    gsize free_offset = start + 2 + (gsize) fields->len * FIELD_BYTES + 4;

    g_array_sort (fields, compare_tags);
    append_number (tiff, buffer, 2, fields->len);
    for (guint i = 0; i < fields->len; i++) {
        const DpField *field = &g_array_index (fields, DpField, i);
        guint8 value[4] = {0};

        if (field->size <= sizeof value) {
            memcpy (value, value_of (field), field->size);
        } else {
            dp_tiff_put (tiff, value, 4, (guint32) (field->offset ? field->offset : free_offset));
            free_offset += field->offset ? 0 : field->size + field->size % 2;
        }
        append_number (tiff, buffer, 2, field->tag);
        append_number (tiff, buffer, 2, field->type);
        append_number (tiff, buffer, 4, field->count);
        dp_buffer_append (buffer, value, sizeof value);
    }
    append_number (tiff, buffer, 4, next);
    for (guint i = 0; i < fields->len; i++) {
        const DpField *field = &g_array_index (fields, DpField, i);
        if (field->size > 4 && !field->offset) {
            dp_buffer_append (buffer, value_of (field), field->size);
            align (buffer);
        }
    }
    return start;
}

void
dp_ifd_append_first (const DpTiff *tiff, DpBuffer *buffer, GArray *fields, guint32 next)
{
    guint32 start = dp_ifd_append (tiff, buffer, fields, next);

    if (!buffer->failed)
        dp_tiff_put (tiff, buffer->data + 4, 4, start);
}
