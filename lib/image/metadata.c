#include "image/metadata.h"

#include "image/exif.h"

#include <string.h>

#define ICC_SPACE_OFFSET 16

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
dp_metadata_check (const DpMetadata *metadata, GError **error)
{
    if (metadata->n_bytes <= DP_MAX_METADATA_BYTES &&
        metadata->records->len <= DP_MAX_METADATA_RECORDS)
        return TRUE;
    g_set_error (error, DP_ERROR, DP_ERROR_LIMIT,
                 "the metadata is past the limit of %d MB in %d pieces; remove some, for example "
                 "with exiftool",
                 DP_MAX_METADATA_BYTES / 1000000, DP_MAX_METADATA_RECORDS);
    return FALSE;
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

static GBytes *
unpack (const DpRecord *record, DpFormat format, DpKind kind)
{
    static const char *const webp_chunks[DP_N_KINDS] = {
        [DP_KIND_EXIF] = "EXIF", [DP_KIND_XMP] = "XMP ", [DP_KIND_ICC] = "ICCP"};

    if (format == DP_FORMAT_JPEG)
        return dp_jpeg_record_unpack (record, kind);
    if (format == DP_FORMAT_PNG)
        return dp_png_record_unpack (record, kind);
    if (!webp_chunks[kind])
        return NULL;
    /* Some writers keep JPEG's prefix on WebP's EXIF. */
    GBytes *content = dp_record_match (record, DP_FOURCC (webp_chunks[kind]), "Exif\0", 6);
    return content ? content : dp_record_match (record, DP_FOURCC (webp_chunks[kind]), "", 0);
}

static gboolean
pack (DpMetadata *metadata, DpKind kind, GBytes *content)
{
    return metadata->format == DP_FORMAT_JPEG ? dp_jpeg_metadata_pack (metadata, kind, content)
                                              : dp_png_metadata_pack (metadata, kind, content);
}

/* The content of one kind, or NULL. Adds the records that it came from to @n_used. */
static GBytes *
gather (const DpMetadata *metadata, DpKind kind, guint *n_used)
{
    gboolean in_pieces =
        metadata->format == DP_FORMAT_JPEG && (kind == DP_KIND_ICC || kind == DP_KIND_IPTC);
    g_autoptr (GByteArray) whole = g_byte_array_new ();

    for (guint i = 0; i < metadata->records->len && (in_pieces || !whole->len); i++) {
        g_autoptr (GBytes) piece =
            unpack (dp_metadata_record (metadata, i), metadata->format, kind);
        if (piece) {
            g_byte_array_append (whole, g_bytes_get_data (piece, NULL), g_bytes_get_size (piece));
            ++*n_used;
        }
    }
    return whole->len ? g_byte_array_free_to_bytes (g_steal_pointer (&whole)) : NULL;
}

DpMetadata *
dp_metadata_strip (const DpMetadata *metadata, gboolean bare)
{
    DpMetadata *stripped = dp_metadata_new (metadata->format);
    guint n_used = 0;

    for (guint i = 0; i < metadata->records->len; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        GBytes *kept = metadata->format == DP_FORMAT_JPEG ? dp_jpeg_record_strip (record, bare)
                                                          : dp_png_record_strip (record, bare);
        if (kept)
            dp_metadata_add (stripped, record->type, FALSE, kept);
    }
    g_autoptr (GBytes) exif = bare ? NULL : gather (metadata, DP_KIND_EXIF, &n_used);
    g_autoptr (GBytes) orientation = exif ? dp_exif_keep_orientation (exif) : NULL;
    if (orientation)
        pack (stripped, DP_KIND_EXIF, orientation);
    return stripped;
}

static gboolean
profile_suits (GBytes *profile, int n_colours)
{
    gsize size;
    const char *data = g_bytes_get_data (profile, &size);

    return size >= ICC_SPACE_OFFSET + 4 &&
           memcmp (data + ICC_SPACE_OFFSET, n_colours == 1 ? "GRAY" : "RGB ", 4) == 0;
}

DpMetadata *
dp_metadata_translate (const DpMetadata *metadata, DpFormat format, int n_colours, GPtrArray *notes)
{
    /* Density leads, because JPEG holds it in the JFIF segment, which must come first. */
    static const struct {
        DpKind kind;
        const char *loss;
    } kinds[] = {
        {DP_KIND_DENSITY, "the print resolution does not fit the new format, and was left out"},
        {DP_KIND_EXIF, "the EXIF data does not fit the new format, and was left out"},
        {DP_KIND_XMP, "the XMP data does not fit the new format, and was left out"},
        {DP_KIND_ICC, "the colour profile does not suit the new format, and was left out"},
        {DP_KIND_IPTC, "the IPTC data does not fit the new format, and was left out"},
        {DP_KIND_COMMENT, "the comment does not fit the new format, and was left out"},
    };
    static const guint8 square_pixels[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    DpMetadata *translated = dp_metadata_new (format);
    guint n_used = 0;

    for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++) {
        DpKind kind = kinds[i].kind;
        g_autoptr (GBytes) content = gather (metadata, kind, &n_used);
        if (!content && kind == DP_KIND_DENSITY && format == DP_FORMAT_JPEG)
            content = g_bytes_new_static (square_pixels, sizeof square_pixels);
        if (content && ((kind == DP_KIND_ICC && !profile_suits (content, n_colours)) ||
                        !pack (translated, kind, content)))
            dp_note (notes, kinds[i].loss);
    }
    if (n_used < metadata->records->len || metadata->trailer)
        dp_note (notes, "metadata that has no place in the new format was left out");
    return translated;
}
