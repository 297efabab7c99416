/* Where JPEG keeps each kind of metadata. */
#include "image/exif.h"
#include "image/jpeg/jpeg.h"

#include <string.h>

#define MAX_SEGMENT_BYTES 65533
#define MAX_ICC_PIECES 255
#define MARKER_ADOBE (DP_MARKER_APP0 + 14)

/* After its prefix, JFIF has a version, a unit, two densities and a thumbnail's size. */
#define JFIF_BYTES 9
#define JFIF_UNIT 2
#define JFIF_DENSITIES 3
#define JFIF_THUMBNAIL 7
#define PHYS_UNIT 8
#define INCHES_PER_METRE 39.3701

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
    return dp_record_match (record, homes[kind].marker, homes[kind].prefix,
                            homes[kind].prefix_size);
}

static GBytes *
density_from_jfif (const guint8 *jfif)
{
    double scale = jfif[JFIF_UNIT] == 1 ? INCHES_PER_METRE : jfif[JFIF_UNIT] == 2 ? 100 : 1;
    guint8 phys[PHYS_UNIT + 1] = {[PHYS_UNIT] = scale > 1};

    for (gsize axis = 0; axis < 2; axis++) {
        guint32 density = dp_read_big_endian (jfif + JFIF_DENSITIES + 2 * axis, 2);
        dp_write_big_endian (phys + 4 * axis, 4, (guint32) (MAX (density, 1) * scale + 0.5));
    }
    return g_bytes_new (phys, sizeof phys);
}

static gboolean
density_to_jfif (const guint8 *phys, guint8 *jfif)
{
    jfif[JFIF_UNIT] = phys[PHYS_UNIT] != 0;
    for (gsize axis = 0; axis < 2; axis++) {
        double density =
            dp_read_big_endian (phys + 4 * axis, 4) / (phys[PHYS_UNIT] ? INCHES_PER_METRE : 1) +
            0.5;
        if (density < 1 || density > G_MAXUINT16)
            return FALSE;
        dp_write_big_endian (jfif + JFIF_DENSITIES + 2 * axis, 2, (guint32) density);
    }
    return TRUE;
}

GBytes *
dp_jpeg_unpack (const DpRecord *record, DpKind kind)
{
    g_autoptr (GBytes) content = match (record, kind);
    gsize size = content ? g_bytes_get_size (content) : 0;

    if (kind == DP_KIND_ICC) /* each piece starts with its number and the count */
        return size > 2 ? g_bytes_new_from_bytes (content, 2, size - 2) : NULL;
    if (kind == DP_KIND_DENSITY)
        return size >= JFIF_BYTES ? density_from_jfif (g_bytes_get_data (content, NULL)) : NULL;
    return g_steal_pointer (&content);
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
    g_autoptr (GBytes) adobe = dp_record_match (record, MARKER_ADOBE, "Adobe", 5);

    if (jfif && g_bytes_get_size (jfif) >= JFIF_BYTES) {
        guint8 plain[sizeof "JFIF" + JFIF_BYTES] = "JFIF";
        memcpy (plain + sizeof "JFIF", g_bytes_get_data (jfif, NULL), JFIF_THUMBNAIL);
        return g_bytes_new (plain, sizeof plain);
    }
    return profile || adobe ? g_bytes_ref (record->data) : NULL;
}
