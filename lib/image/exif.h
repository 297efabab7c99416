/* Reads and edits the TIFF structures in which EXIF and the Multi-Picture Format are kept. */
#pragma once

#include <glib.h>

/* Returns EXIF data that holds only the orientation of @exif, or NULL if that is upright. */
GBytes *dp_exif_keep_orientation (GBytes *exif);

/* Corrects a Multi-Picture Format index in place, for a first picture of @first_size bytes and
 * later ones that have moved by @shift. An index that makes no sense is left alone. */
void dp_mpf_relocate (guint8 *index, gsize size, gsize first_size, gssize shift);

static inline guint32
dp_read_big_endian (const guint8 *bytes, int n_bytes)
{
    guint32 value = 0;
    for (int i = 0; i < n_bytes; i++)
        value = value << 8 | bytes[i];
    return value;
}

static inline void
dp_write_big_endian (guint8 *bytes, int n_bytes, guint32 value)
{
    for (int i = n_bytes - 1; i >= 0; i--, value >>= 8)
        bytes[i] = (guint8) value;
}
