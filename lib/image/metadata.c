#include "image/metadata.h"

#include "image/errors.h"

#include <string.h>

static void
record_clear (gpointer record)
{
    g_bytes_unref (((DpRecord *) record)->data);
}

DpMetadata *
dp_metadata_new (DpFormat format)
{
    DpMetadata *metadata = g_atomic_rc_box_new0 (DpMetadata);

    metadata->format = format;
    metadata->records = g_array_new (FALSE, FALSE, sizeof (DpRecord));
    g_array_set_clear_func (metadata->records, record_clear);
    return metadata;
}

DpMetadata *
dp_metadata_ref (const DpMetadata *metadata)
{
    return g_atomic_rc_box_acquire ((DpMetadata *) metadata);
}

static void
metadata_clear (gpointer data)
{
    DpMetadata *metadata = data;

    g_array_unref (metadata->records);
    g_bytes_unref (metadata->trailer);
}

void
dp_metadata_unref (DpMetadata *metadata)
{
    if (metadata)
        g_atomic_rc_box_release_full (metadata, metadata_clear);
}

void
dp_metadata_add (DpMetadata *metadata, guint32 type, gboolean late, GBytes *data)
{
    DpRecord record = {type, late, data};

    metadata->n_bytes += g_bytes_get_size (data);
    g_array_append_val (metadata->records, record);
}

gboolean
dp_metadata_add_copy (DpMetadata *metadata, guint32 type, const void *data, gsize size,
                      GError **error)
{
    if (!dp_metadata_check (metadata, size, error))
        return FALSE;
    if (size)
        dp_metadata_add (metadata, type, FALSE, g_bytes_new (data, size));
    return TRUE;
}

GBytes *
dp_metadata_find (const DpMetadata *metadata, guint32 type)
{
    for (guint i = 0; i < metadata->records->len; i++)
        if (dp_metadata_record (metadata, i)->type == type)
            return dp_metadata_record (metadata, i)->data;
    return NULL;
}

gboolean
dp_metadata_check (const DpMetadata *metadata, gsize n_more_bytes, GError **error)
{
    return (metadata->n_bytes + n_more_bytes <= DP_MAX_METADATA_BYTES &&
            metadata->records->len <= DP_MAX_METADATA_RECORDS) ||
           dp_image_fail (error, DP_ERROR_LIMIT,
                          "the metadata is past the limit of %d MB in %d pieces; remove some, for "
                          "example with exiftool",
                          DP_MAX_METADATA_BYTES / 1000000, DP_MAX_METADATA_RECORDS);
}

GBytes *
dp_record_match (const DpRecord *record, guint32 type, const char *prefix, gsize prefix_size)
{
    gsize size;
    const void *data = g_bytes_get_data (record->data, &size);

    if (record->type != type || size <= prefix_size || memcmp (data, prefix, prefix_size) != 0)
        return NULL;
    return g_bytes_new_from_bytes (record->data, prefix_size, size - prefix_size);
}
