#include "image/metadata/iptc.h"

#include "image/box.h"
#include "image/buffer.h"

#define DATASET_MARKER 0x1C
#define RESOURCE_IPTC 0x0404

/* A block is a signature, a number, a counted name and a counted value. The last two are each
 * padded to an even length. */
GBytes *
dp_iptc_get_datasets (GBytes *blocks, gboolean *has_more)
{
    DpBox rest = {0, g_bytes_get_data (blocks, NULL), g_bytes_get_size (blocks)};
    GBytes *datasets = NULL;

    *has_more = FALSE;
    while (rest.size && dp_box_take (&rest, 4) == DP_FOURCC ("8BIM")) {
        guint32 resource = dp_box_take (&rest, 2);
        dp_box_skip (&rest, dp_box_take (&rest, 1) | 1);
        gsize size = dp_box_take (&rest, 4);
        if (resource == RESOURCE_IPTC && !datasets && size && size <= rest.size)
            datasets = g_bytes_new (rest.data, size);
        else
            *has_more = TRUE;
        dp_box_skip (&rest, size);
        dp_box_skip (&rest, size % 2);
    }
    return datasets;
}

GBytes *
dp_iptc_join_kind (GPtrArray *pieces, DpKind kind, guint *n_used)
{
    GBytes *blocks = NULL, *datasets = NULL;
    DpBuffer buffer = {0};
    gboolean has_more;

    if (kind != DP_KIND_IPTC)
        return g_bytes_ref (pieces->pdata[0]);
    *n_used = MIN (pieces->len, 2);
    for (guint i = pieces->len; i-- > 0;) {
        const guint8 *data = g_bytes_get_data (pieces->pdata[i], NULL);
        if (g_bytes_get_size (pieces->pdata[i]))
            *(data[0] == DATASET_MARKER ? &datasets : &blocks) = pieces->pdata[i];
    }
    g_autoptr (GBytes) known = blocks ? dp_iptc_get_datasets (blocks, &has_more) : NULL;
    if (datasets && !known) {
        guint8 head[12] = "8BIM\x04\x04";
        dp_write_big_endian (head + 8, 4, (guint32) g_bytes_get_size (datasets));
        dp_buffer_append (&buffer, head, sizeof head);
        dp_buffer_append_bytes (&buffer, datasets);
        dp_buffer_append (&buffer, "", buffer.size % 2);
    }
    dp_buffer_append_bytes (&buffer, blocks);
    return buffer.size ? dp_buffer_finish (&buffer, NULL) : NULL;
}
