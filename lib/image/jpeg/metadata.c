/* Where JPEG keeps each kind of metadata. */
#include "image/bytes.h"
#include "image/jpeg/jpeg.h"
#include "image/metadata/exif.h"
#include "image/metadata/xmp.h"

#include <string.h>

#define MAX_SEGMENT_BYTES 65533
#define MAX_ICC_PIECES 255

/* After its prefix, JFIF has a version, a unit, two densities and a thumbnail's size. */
#define JFIF_BYTES 9
#define JFIF_UNIT 2
#define JFIF_DENSITIES 3
#define JFIF_THUMBNAIL 7

/* A piece of extended XMP starts with a prefix, a digest, the whole's size and its own offset. */
#define EXTENSION_PREFIX "http://ns.adobe.com/xmp/extension/"
#define EXTENSION_SIZE (sizeof EXTENSION_PREFIX + DP_XMP_DIGEST_BYTES)
#define EXTENSION_OFFSET (EXTENSION_SIZE + 4)
#define EXTENSION_HEAD_BYTES (EXTENSION_OFFSET + 4)
/* Some makers put a header of up to this size before a preview, and point to either. */
#define MOST_PREVIEW_HEAD_BYTES 64

typedef struct {
    guint32 marker;
    const char *prefix;
    gsize prefix_size;
} Home;

#define WITH_NUL(text) text, sizeof (text)

static const Home homes[] = {
    [DP_KIND_EXIF] = {DP_MARKER_APP0 + 1, WITH_NUL ("Exif\0")},
    [DP_KIND_XMP] = {DP_MARKER_APP0 + 1, WITH_NUL ("http://ns.adobe.com/xap/1.0/")},
    [DP_KIND_ICC] = {DP_MARKER_APP0 + 2, WITH_NUL ("ICC_PROFILE")},
    [DP_KIND_IPTC] = {DP_MARKER_APP0 + 13, WITH_NUL ("Photoshop 3.0")},
    [DP_KIND_COMMENT] = {DP_MARKER_COMMENT, "", 0},
    [DP_KIND_DENSITY] = {DP_MARKER_APP0, WITH_NUL ("JFIF")},
};

static GBytes *
match (const DpRecord *record, DpKind kind)
{
    if (kind >= G_N_ELEMENTS (homes))
        return NULL;
    return dp_record_match (record, homes[kind].marker, homes[kind].prefix,
                            homes[kind].prefix_size);
}

static GBytes *
density_from_jfif (const guint8 *jfif)
{
    double scale = jfif[JFIF_UNIT] == 1 ? DP_INCHES_PER_METRE : jfif[JFIF_UNIT] == 2 ? 100 : 1;
    guint8 phys[DP_DENSITY_BYTES] = {[DP_DENSITY_UNIT] = scale > 1};

    for (gsize axis = 0; axis < 2; axis++) {
        guint32 density = dp_read_big_endian (jfif + JFIF_DENSITIES + 2 * axis, 2);
        dp_write_big_endian (phys + 4 * axis, 4, (guint32) (MAX (density, 1) * scale + 0.5));
    }
    return g_bytes_new (phys, sizeof phys);
}

static gboolean
density_to_jfif (const guint8 *phys, guint8 *jfif)
{
    jfif[JFIF_UNIT] = phys[DP_DENSITY_UNIT] != 0;
    for (gsize axis = 0; axis < 2; axis++) {
        double density = dp_read_big_endian (phys + 4 * axis, 4) /
                             (phys[DP_DENSITY_UNIT] ? DP_INCHES_PER_METRE : 1) +
                         0.5;
        if (density < 1 || density > G_MAXUINT16)
            return FALSE;
        dp_write_big_endian (jfif + JFIF_DENSITIES + 2 * axis, 2, (guint32) density);
    }
    return TRUE;
}

static gboolean
is_extension (GBytes *piece)
{
    return g_bytes_get_size (piece) > EXTENSION_HEAD_BYTES &&
           memcmp (g_bytes_get_data (piece, NULL), EXTENSION_PREFIX, sizeof EXTENSION_PREFIX) == 0;
}

GBytes *
dp_jpeg_unpack (const DpRecord *record, DpKind kind)
{
    g_autoptr (GBytes) content = match (record, kind);
    gsize size = content ? g_bytes_get_size (content) : 0;

    if (kind == DP_KIND_ICC) /* each piece starts with its number and the count */
        return size > 2 ? g_steal_pointer (&content) : NULL;
    if (kind == DP_KIND_XMP && record->type == homes[kind].marker && is_extension (record->data))
        return g_bytes_ref (record->data);
    if (kind == DP_KIND_DENSITY)
        return size >= JFIF_BYTES ? density_from_jfif (g_bytes_get_data (content, NULL)) : NULL;
    return g_steal_pointer (&content);
}

static const guint8 *
data_at (gconstpointer element)
{
    return g_bytes_get_data (*(GBytes *const *) element, NULL);
}

static int
compare_numbers (gconstpointer a, gconstpointer b)
{
    return data_at (a)[0] - data_at (b)[0];
}

static int
compare_offsets (gconstpointer a, gconstpointer b)
{
    return memcmp (data_at (a) + EXTENSION_OFFSET, data_at (b) + EXTENSION_OFFSET, 4);
}

static GBytes *
concatenate (const GPtrArray *pieces, gsize head_bytes)
{
    DpBuffer buffer = {0};

    for (guint i = 0; i < pieces->len; i++)
        dp_buffer_append (&buffer, data_at (&pieces->pdata[i]) + head_bytes,
                          g_bytes_get_size (pieces->pdata[i]) - head_bytes);
    return dp_buffer_finish (&buffer, NULL);
}

/* Editors leave stale extensions behind, so only the one that the main packet names counts. */
static GBytes *
join_xmp (const GPtrArray *pieces, guint *n_used)
{
    g_autoptr (GPtrArray) named = g_ptr_array_new ();
    GBytes *packet = NULL;

    for (guint i = 0; i < pieces->len && !packet; i++)
        packet = is_extension (pieces->pdata[i]) ? NULL : pieces->pdata[i];
    if (!packet)
        return NULL;
    for (guint i = 0; i < pieces->len; i++)
        if (is_extension (pieces->pdata[i]) &&
            memmem (g_bytes_get_data (packet, NULL), g_bytes_get_size (packet),
                    data_at (&pieces->pdata[i]) + sizeof EXTENSION_PREFIX, DP_XMP_DIGEST_BYTES))
            g_ptr_array_add (named, pieces->pdata[i]);
    g_ptr_array_sort (named, compare_offsets);

    g_autoptr (GBytes) extension = named->len ? concatenate (named, EXTENSION_HEAD_BYTES) : NULL;
    gboolean is_whole =
        extension && g_bytes_get_size (extension) ==
                         dp_read_big_endian (data_at (named->pdata) + EXTENSION_SIZE, 4);
    GBytes *merged = is_whole ? dp_xmp_merge (packet, extension) : NULL;
    *n_used = 1 + (merged ? named->len : 0);
    return merged ? merged : g_bytes_ref (packet);
}

GBytes *
dp_jpeg_join (GPtrArray *pieces, DpKind kind, guint *n_used)
{
    if (kind == DP_KIND_XMP)
        return join_xmp (pieces, n_used);
    if (kind != DP_KIND_ICC && kind != DP_KIND_IPTC)
        return g_bytes_ref (pieces->pdata[0]);
    if (kind == DP_KIND_ICC)
        g_ptr_array_sort (pieces, compare_numbers);
    *n_used = pieces->len;
    return concatenate (pieces, kind == DP_KIND_ICC ? 2 : 0);
}

/* XMP that is too long for one segment goes whole into an extension. */
static gboolean
pack_extension (DpMetadata *metadata, GBytes *xmp)
{
    gsize size, room = MAX_SEGMENT_BYTES - EXTENSION_HEAD_BYTES;
    const guint8 *data = g_bytes_get_data (xmp, &size);
    g_autofree char *checksum = g_compute_checksum_for_bytes (G_CHECKSUM_MD5, xmp);
    g_autofree char *digest = g_ascii_strup (checksum, -1);
    g_autoptr (GBytes) pointer = dp_xmp_new_pointer (digest);
    guint8 head[EXTENSION_HEAD_BYTES] = EXTENSION_PREFIX;

    if (!memmem (data, size, "</rdf:RDF>", strlen ("</rdf:RDF>")))
        return FALSE;
    dp_jpeg_pack (metadata, DP_KIND_XMP, pointer);
    memcpy (head + sizeof EXTENSION_PREFIX, digest, DP_XMP_DIGEST_BYTES);
    dp_write_big_endian (head + EXTENSION_SIZE, 4, (guint32) size);
    for (gsize at = 0; at < size; at += room) {
        GByteArray *segment = g_byte_array_new ();
        dp_write_big_endian (head + EXTENSION_OFFSET, 4, (guint32) at);
        g_byte_array_append (segment, head, sizeof head);
        g_byte_array_append (segment, data + at, MIN (room, size - at));
        dp_metadata_add (metadata, homes[DP_KIND_XMP].marker, FALSE,
                         g_byte_array_free_to_bytes (segment));
    }
    return TRUE;
}

gboolean
dp_jpeg_pack (DpMetadata *metadata, DpKind kind, GBytes *content)
{
    const Home *home = &homes[kind];
    guint8 jfif[JFIF_BYTES] = {1, 1};
    gsize size, numbering = kind == DP_KIND_ICC ? 2 : 0;
    const guint8 *data = g_bytes_get_data (content, &size);

    if (kind == DP_KIND_DENSITY) {
        if (!density_to_jfif (data, jfif))
            return FALSE;
        data = jfif;
        size = sizeof jfif;
    }
    gsize room = MAX_SEGMENT_BYTES - home->prefix_size - numbering;
    gsize n_pieces = (size + room - 1) / room;
    if (n_pieces > 1 && kind == DP_KIND_XMP)
        return pack_extension (metadata, content);
    if (n_pieces > (kind == DP_KIND_ICC || kind == DP_KIND_IPTC ? MAX_ICC_PIECES : 1))
        return FALSE;

    for (gsize i = 0; i < n_pieces; i++) {
        GByteArray *segment = g_byte_array_new ();
        g_byte_array_append (segment, (const guint8 *) home->prefix, home->prefix_size);
        g_byte_array_append (segment, (guint8[]){i + 1, n_pieces}, numbering);
        g_byte_array_append (segment, data + i * room, MIN (room, size - i * room));
        dp_metadata_add (metadata, home->marker, FALSE, g_byte_array_free_to_bytes (segment));
    }
    return TRUE;
}

/* JFIF and Adobe segments say how to read the components, so they always stay. */
GBytes *
dp_jpeg_strip (const DpRecord *record, gboolean bare)
{
    g_autoptr (GBytes) jfif = match (record, DP_KIND_DENSITY);
    g_autoptr (GBytes) profile = bare ? NULL : match (record, DP_KIND_ICC);
    g_autoptr (GBytes) adobe = dp_record_match (record, DP_MARKER_ADOBE, "Adobe", 5);

    if (jfif && g_bytes_get_size (jfif) >= JFIF_BYTES) {
        guint8 plain[sizeof "JFIF" + JFIF_BYTES] = "JFIF";
        memcpy (plain + sizeof "JFIF", g_bytes_get_data (jfif, NULL), JFIF_THUMBNAIL);
        return g_bytes_new (plain, sizeof plain);
    }
    return profile || adobe ? g_bytes_ref (record->data) : NULL;
}

/* Tells whether four bytes of the maker @note could be an offset to about @target. */
static gboolean
points_near (const DpTiff *tiff, const DpField *note, gint64 target)
{
    for (gsize at = 0; at + 4 <= note->size; at++)
        if (ABS ((gint64) dp_tiff_get (tiff, note->value + at, 4) - target) <=
            MOST_PREVIEW_HEAD_BYTES)
            return TRUE;
    return FALSE;
}

/* What follows the picture moves when the picture's size changes. An MPF index is corrected for
 * that, but each maker has its own way to keep an offset in its note. */
void
dp_jpeg_warn (const DpImage *image, GPtrArray *notes)
{
    const DpMetadata *metadata = image->metadata;
    g_autoptr (GBytes) exif = NULL;
    DpTiff tiff;
    DpField note;

    for (guint i = 0; i < metadata->records->len && !exif; i++)
        exif = match (dp_metadata_record (metadata, i), DP_KIND_EXIF);
    if (!metadata->trailer || !dp_tiff_open (&tiff, exif) ||
        !dp_exif_find_maker_note (&tiff, &note))
        return;
    /* A loaded picture's records and trailer lie within its file. */
    gsize size;
    const guint8 *trailer = g_bytes_get_data (metadata->trailer, &size);
    const guint8 *preview = memmem (trailer, size, "\xff\xd8\xff", 3);
    if (preview && (!metadata->mpf_distance || points_near (&tiff, &note, preview - tiff.data)))
        dp_note (notes, "the camera's preview has moved, so its maker note may no longer find it");
}
