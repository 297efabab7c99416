#include "image/exif.h"

#define HEADER_BYTES 8
#define FIELD_BYTES 12
#define FIELD_COUNT 4
#define FIELD_VALUE 8
#define TAG_ORIENTATION 0x0112
#define TAG_MP_ENTRIES 0xB002
#define MP_ENTRY_BYTES 16
#define MP_ENTRY_SIZE 4
#define MP_ENTRY_OFFSET 8

static gboolean
is_little_endian (const guint8 *tiff)
{
    return tiff[0] == 'I';
}

static guint32
get (const guint8 *tiff, gsize at, int n_bytes)
{
    guint32 value = dp_read_big_endian (tiff + at, n_bytes);
    return is_little_endian (tiff) ? GUINT32_SWAP_LE_BE (value) >> (32 - 8 * n_bytes) : value;
}

static void
put (guint8 *tiff, gsize at, guint32 value)
{
    dp_write_big_endian (tiff + at, 4,
                         is_little_endian (tiff) ? GUINT32_SWAP_LE_BE (value) : value);
}

/* Returns the offset of the first directory's field for @tag, or 0. */
static gsize
find_field (const guint8 *tiff, gsize size, guint tag)
{
    if (size < HEADER_BYTES || get (tiff, 2, 2) != 42)
        return 0;
    gsize at = get (tiff, 4, 4);
    if (at > size - 2)
        return 0;
    guint n_fields = get (tiff, at, 2);
    for (at += 2; n_fields && size - at >= FIELD_BYTES; n_fields--, at += FIELD_BYTES)
        if (get (tiff, at, 2) == tag)
            return at;
    return 0;
}

GBytes *
dp_exif_keep_orientation (GBytes *exif)
{
    gsize size;
    const guint8 *tiff = g_bytes_get_data (exif, &size);
    gsize field = find_field (tiff, size, TAG_ORIENTATION);
    guint orientation = field ? get (tiff, field + FIELD_VALUE, 2) : 0;
    /* This is a header, then a directory whose one field holds a 16-bit value. */
    guint8 kept[HEADER_BYTES + 2 + FIELD_BYTES + 4] = "MM\0*\0\0\0\x08"
                                                      "\0\x01"
                                                      "\x01\x12\0\x03\0\0\0\x01";

    if (orientation < 2 || orientation > 8)
        return NULL;
    dp_write_big_endian (kept + HEADER_BYTES + 2 + FIELD_VALUE, 2, orientation);
    return g_bytes_new (kept, sizeof kept);
}

void
dp_mpf_relocate (guint8 *index, gsize size, gsize first_size, gssize shift)
{
    gsize field = find_field (index, size, TAG_MP_ENTRIES);
    if (!field)
        return;
    gsize length = get (index, field + FIELD_COUNT, 4), start = get (index, field + FIELD_VALUE, 4);
    if (start < HEADER_BYTES || start > size || length > size - start)
        return;

    for (gsize at = start; at + MP_ENTRY_BYTES <= start + length; at += MP_ENTRY_BYTES) {
        guint32 offset = get (index, at + MP_ENTRY_OFFSET, 4);
        if (offset)
            put (index, at + MP_ENTRY_OFFSET, offset + (guint32) shift);
        else if (at == start)
            put (index, at + MP_ENTRY_SIZE, (guint32) first_size);
    }
}
