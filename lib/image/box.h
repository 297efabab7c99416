/* The boxes of ISO base media files, of which HEIC, AVIF and JPEG XL files are made. */
#pragma once

#include "image/bytes.h"

typedef struct {
    guint32 type;
    const guint8 *data; /* the content that is still to be read */
    gsize size;
} DpBox;

static inline void
dp_box_skip (DpBox *box, gsize n_bytes)
{
    n_bytes = MIN (n_bytes, box->size);
    if (!n_bytes) /* An empty box may have no data at all. */
        return;
    box->data += n_bytes;
    box->size -= n_bytes;
}

/* Takes a number of up to four bytes from the start of @box. Past the end, numbers are 0. */
static inline guint32
dp_box_take (DpBox *box, int n_bytes)
{
    guint32 value = box->size >= (gsize) n_bytes ? dp_read_big_endian (box->data, n_bytes) : 0;

    dp_box_skip (box, n_bytes);
    return value;
}

/* Takes the next @child from @parent. If this fails while bytes are left, they are cut short. */
static inline gboolean
dp_box_next (DpBox *parent, DpBox *child)
{
    DpBox rest = *parent;
    guint64 size = dp_box_take (&rest, 4);
    guint32 type = dp_box_take (&rest, 4);
    gsize head = size == 1 ? 16 : 8;

    if (size == 1) {
        size = (guint64) dp_box_take (&rest, 4) << 32;
        size |= dp_box_take (&rest, 4);
    } else if (size == 0) {
        size = parent->size;
    }
    if (size < head || size > parent->size)
        return FALSE;
    *child = (DpBox){type, parent->data + head, (gsize) size - head};
    dp_box_skip (parent, (gsize) size);
    return TRUE;
}
