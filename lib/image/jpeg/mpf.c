/* The index of the Multi-Picture Format, which says where a JPEG's further pictures are. */
#include "image/jpeg/jpeg.h"
#include "image/metadata/ifd.h"

#define TAG_ENTRIES 0xB002
#define ENTRY_BYTES 16
#define ENTRY_SIZE 4
#define ENTRY_OFFSET 8

void
dp_mpf_relocate (guint8 *index, gsize size, gsize first_size, gssize shift)
{
    g_autoptr (GBytes) bytes = g_bytes_new_static (index, size);
    DpTiff tiff;

    dp_tiff_open (&tiff, bytes);
    g_autoptr (GArray) fields = dp_ifd_read (&tiff, tiff.first, NULL);
    const DpField *entries = dp_ifd_find (fields, TAG_ENTRIES);
    for (gsize at = 0; entries && at + ENTRY_BYTES <= entries->size; at += ENTRY_BYTES) {
        guint8 *entry = index + entries->offset + at;
        guint32 offset = (guint32) dp_tiff_get (&tiff, entry + ENTRY_OFFSET, 4);
        if (offset)
            dp_tiff_put (&tiff, entry + ENTRY_OFFSET, 4, offset + (guint32) shift);
        else if (at == 0)
            dp_tiff_put (&tiff, entry + ENTRY_SIZE, 4, (guint32) first_size);
    }
}
