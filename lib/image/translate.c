#include "image/translate.h"

#include "image/exif.h"
#include "image/format.h"

#include <string.h>

#define ICC_SPACE_OFFSET 16

/* Returns the content of @kind or NULL, and counts the records that held it in @n_used. */
static GBytes *
unpack (const DpMetadata *metadata, DpKind kind, guint *n_used)
{
    const DpFormatHandler *handler = dp_format_handler (metadata->format);
    gboolean join = handler->splits_records && (kind == DP_KIND_ICC || kind == DP_KIND_IPTC);
    g_autoptr (GByteArray) whole = g_byte_array_new ();

    for (guint i = 0; i < metadata->records->len && (join || !whole->len); i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        g_autoptr (GBytes) piece = handler->unpack ? handler->unpack (record, kind)
                                                   : dp_record_match (record, kind, "", 0);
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
    const DpFormatHandler *handler = dp_format_handler (metadata->format);
    DpMetadata *stripped = dp_metadata_new (metadata->format);
    guint n_used = 0;

    for (guint i = 0; i < metadata->records->len; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        GBytes *kept = handler->strip (record, bare);
        if (kept)
            dp_metadata_add (stripped, record->type, FALSE, kept);
    }
    g_autoptr (GBytes) exif = bare ? NULL : unpack (metadata, DP_KIND_EXIF, &n_used);
    g_autoptr (GBytes) orientation = exif ? dp_exif_keep_orientation (exif) : NULL;
    if (orientation)
        handler->pack (stripped, DP_KIND_EXIF, orientation);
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
    static const char *const names[DP_N_KINDS] = {"print resolution", "EXIF data", "XMP data",
                                                  "colour profile",   "IPTC data", "comment"};
    static const guint8 square_pixels[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    const DpFormatHandler *handler = dp_format_handler (format);
    DpMetadata *translated = dp_metadata_new (format);
    guint n_used = 0;

    for (DpKind kind = 0; kind < DP_N_KINDS; kind++) {
        g_autoptr (GBytes) content = unpack (metadata, kind, &n_used);
        if (!content && kind == DP_KIND_DENSITY && handler->needs_density)
            content = g_bytes_new_static (square_pixels, sizeof square_pixels);
        if (content && ((kind == DP_KIND_ICC && !profile_suits (content, n_colours)) ||
                        !handler->pack (translated, kind, content)))
            dp_note (notes, "the %s does not %s the new format, and was left out", names[kind],
                     kind == DP_KIND_ICC ? "suit" : "fit");
    }
    if (n_used < metadata->records->len || metadata->trailer)
        dp_note (notes, "metadata that has no place in the new format was left out");
    return translated;
}
