#include "image/metadata/translate.h"

#include "image/format.h"
#include "image/metadata/exif.h"
#include "image/metadata/xmp.h"

#include <string.h>

#define ICC_SPACE_OFFSET 16

/* Returns the content of @kind or NULL, and counts the records that held it in @n_used. */
static GBytes *
unpack (const DpMetadata *metadata, DpKind kind, guint *n_used)
{
    const DpFormatHandler *handler = dp_format_handler (metadata->format);
    g_autoptr (GPtrArray) pieces = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
    gsize n_bytes = 0;
    guint n_joined = 1;

    for (guint i = 0; i < metadata->records->len && n_bytes <= DP_MAX_METADATA_BYTES; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        GBytes *piece = handler->unpack ? handler->unpack (record, kind)
                                        : dp_record_match (record, kind, "", 0);
        if (piece) {
            g_ptr_array_add (pieces, piece);
            n_bytes += g_bytes_get_size (piece);
        }
    }
    if (!pieces->len)
        return NULL;
    GBytes *content =
        handler->join ? handler->join (pieces, kind, &n_joined) : g_bytes_ref (pieces->pdata[0]);
    *n_used += content ? n_joined : 0;
    return content;
}

static gboolean
pack (DpMetadata *metadata, DpKind kind, GBytes *content)
{
    const DpFormatHandler *handler = dp_format_handler (metadata->format);

    if (!(handler->kinds & DP_HOLDS (kind)))
        return FALSE;
    if (handler->pack)
        return handler->pack (metadata, kind, content);
    dp_metadata_add (metadata, kind, FALSE, g_bytes_ref (content));
    return TRUE;
}

static GBytes *
strip_plain (const DpRecord *record, gboolean bare)
{
    gboolean needed = record->type == DP_KIND_ICC || record->type == DP_KIND_CICP ||
                      record->type == DP_KIND_DENSITY || record->type == DP_RECORD_HEADER;

    return needed && !bare ? g_bytes_ref (record->data) : NULL;
}

DpMetadata *
dp_metadata_strip (const DpMetadata *metadata, gboolean bare)
{
    const DpFormatHandler *handler = dp_format_handler (metadata->format);
    DpMetadata *stripped = dp_metadata_new (metadata->format);
    guint n_used = 0;

    for (guint i = 0; i < metadata->records->len; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        GBytes *kept = (handler->strip ? handler->strip : strip_plain) (record, bare);
        if (kept)
            dp_metadata_add (stripped, record->type, FALSE, kept);
    }
    g_autoptr (GBytes) exif = bare ? NULL : unpack (metadata, DP_KIND_EXIF, &n_used);
    g_autoptr (GBytes) needed = exif ? dp_exif_strip (exif) : NULL;
    if (needed)
        pack (stripped, DP_KIND_EXIF, needed);
    stripped->orientation = bare ? 0 : metadata->orientation;
    return stripped;
}

static void
replace (GBytes **content, GBytes *with)
{
    g_bytes_unref (*content);
    *content = with;
}

static gboolean
profile_suits (GBytes *profile, int n_colours)
{
    gsize size;
    const char *data = g_bytes_get_data (profile, &size);

    return size >= ICC_SPACE_OFFSET + 4 &&
           memcmp (data + ICC_SPACE_OFFSET, n_colours == 1 ? "GRAY" : "RGB ", 4) == 0;
}

/* Viewers show such a picture as they show one that says nothing of its colours. */
static gboolean
is_like_srgb (GBytes *cicp)
{
    const guint8 *codes = g_bytes_get_data (cicp, NULL);
    int primaries = codes[DP_CICP_PRIMARIES], transfer = codes[DP_CICP_TRANSFER];

    return (primaries == DP_CICP_BT709 || primaries == DP_CICP_UNSPECIFIED) &&
           (transfer == DP_CICP_SRGB || transfer == DP_CICP_UNSPECIFIED ||
            transfer == DP_CICP_BT709 || transfer == DP_CICP_BT601);
}

/* The print resolution goes where the new format keeps it, which may be EXIF. */
static void
place_density (GBytes **contents, const DpFormatHandler *handler)
{
    static const guint8 square_pixels[DP_DENSITY_BYTES] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    GBytes **density = &contents[DP_KIND_DENSITY], **exif = &contents[DP_KIND_EXIF];

    if (!(handler->kinds & DP_HOLDS (DP_KIND_DENSITY))) {
        if (*density)
            replace (exif, dp_exif_add_density (*exif, *density));
        replace (density, NULL);
        return;
    }
    if (!*density || !((const guint8 *) g_bytes_get_data (*density, NULL))[DP_DENSITY_UNIT]) {
        GBytes *declared = dp_exif_get_density (*exif);
        if (declared)
            replace (density, declared);
    }
    if (!*density && handler->needs_density)
        *density = g_bytes_new_static (square_pixels, sizeof square_pixels);
}

/* Brings the @contents of each kind into line with each other and with the new format. */
static void
adapt (GBytes **contents, const DpMetadata *from, DpMetadata *to, int n_colours, GPtrArray *notes)
{
    const DpFormatHandler *handler = dp_format_handler (to->format);
    GBytes **exif = &contents[DP_KIND_EXIF], **cicp = &contents[DP_KIND_CICP];

    if (handler->has_orientation)
        to->orientation = from->orientation ? from->orientation : dp_exif_get_orientation (*exif);
    else if (from->orientation)
        replace (exif, dp_exif_set_orientation (*exif, from->orientation));
    if (handler->drops_thumbnail && dp_exif_has_thumbnail (*exif))
        dp_note (notes, DP_LOSS_THUMBNAIL);
    place_density (contents, handler);

    if (contents[DP_KIND_XMP])
        replace (&contents[DP_KIND_XMP], dp_xmp_drop_attachments (contents[DP_KIND_XMP]));
    if (contents[DP_KIND_ICC] && !profile_suits (contents[DP_KIND_ICC], n_colours)) {
        dp_note (notes, "the colour profile does not suit the new format, and was left out");
        replace (&contents[DP_KIND_ICC], NULL);
    }
    /* Code points are dropped in silence where the picture looks the same without them. */
    if (*cicp && (is_like_srgb (*cicp) ||
                  (contents[DP_KIND_ICC] && !(handler->kinds & DP_HOLDS (DP_KIND_CICP)))))
        replace (cicp, NULL);
}

static gboolean
pack_less_exif (DpMetadata *metadata, GBytes *exif, GPtrArray *notes)
{
    g_autoptr (GBytes) shorter = dp_exif_shorten (exif);
    g_autoptr (GBytes) needed = dp_exif_strip (exif);

    if (shorter && pack (metadata, DP_KIND_EXIF, shorter))
        dp_note (notes, "the EXIF data does not fit the new format, so its thumbnail, maker note "
                        "and long values were left out");
    else if (needed && pack (metadata, DP_KIND_EXIF, needed))
        dp_note (notes, "the EXIF data does not fit the new format, so all but its orientation, "
                        "colour space and resolution was left out");
    else
        return FALSE;
    return TRUE;
}

DpMetadata *
dp_metadata_translate (const DpMetadata *metadata, DpFormat format, int n_colours, GPtrArray *notes)
{
    static const char *const names[DP_N_KINDS] = {"print resolution",
                                                  "EXIF data",
                                                  "XMP data",
                                                  "colour profile",
                                                  "IPTC data",
                                                  "comment",
                                                  "wide-gamut or HDR colour tag"};
    DpMetadata *translated = dp_metadata_new (format);
    GBytes *contents[DP_N_KINDS];
    guint n_used = 0;

    for (DpKind kind = 0; kind < DP_N_KINDS; kind++)
        contents[kind] = unpack (metadata, kind, &n_used);
    adapt (contents, metadata, translated, n_colours, notes);
    for (DpKind kind = 0; kind < DP_N_KINDS; kind++) {
        g_autoptr (GBytes) content = contents[kind];
        if (content && !pack (translated, kind, content) &&
            !(kind == DP_KIND_EXIF && pack_less_exif (translated, content, notes)))
            dp_note (notes, "the %s does not fit the new format, and was left out", names[kind]);
    }
    n_used += dp_metadata_find (metadata, DP_RECORD_HEADER) != NULL;
    if (n_used < metadata->records->len || metadata->trailer)
        dp_note (notes, "metadata that has no place in the new format was left out");
    return translated;
}
