#include "image/metadata/exif.h"

#include "image/bytes.h"
#include "image/metadata.h"

#include <string.h>

#define TAG_INTEROP_INDEX 0x0001
#define TAG_ORIENTATION 0x0112
#define TAG_X_RESOLUTION 0x011A
#define TAG_Y_RESOLUTION 0x011B
#define TAG_RESOLUTION_UNIT 0x0128
#define TAG_WHITE_POINT 0x013E
#define TAG_PRIMARIES 0x013F
#define TAG_EXIF 0x8769
#define TAG_GPS 0x8825
#define TAG_MAKER_NOTE 0x927C
#define TAG_COLOUR_SPACE 0xA001
#define TAG_INTEROP 0xA005
#define TAG_GAMMA 0xA500

#define UNIT_NONE 1
#define UNIT_INCH 2
#define UNIT_CENTIMETRE 3
#define JPEG_PREFIX "Exif\0"
#define MOST_SHORT_VALUE_BYTES 2048
/* A copy is padded by at most this much to leave a maker note at its offset. */
#define MOST_PADDING_BYTES 16384

GBytes *
dp_exif_new (const void *data, gsize size)
{
    gsize prefix = sizeof JPEG_PREFIX;

    if (size <= prefix || memcmp (data, JPEG_PREFIX, prefix) != 0)
        prefix = 0;
    return g_bytes_new ((const guint8 *) data + prefix, size - prefix);
}

/* Some writers give a wrong offset, or none, so the header is searched for. */
GBytes *
dp_exif_new_from_box (const guint8 *data, gsize size)
{
    for (gsize at = 0; at + DP_TIFF_HEADER_BYTES <= size; at++)
        if (memcmp (data + at, "II*", 4) == 0 || memcmp (data + at, "MM\0*", 4) == 0)
            return g_bytes_new (data + at, size - at);
    return NULL;
}

static GArray *
read_first (DpTiff *tiff, GBytes *exif, guint64 *next)
{
    if (dp_tiff_open (tiff, exif) && tiff->is_big_tiff)
        dp_tiff_open (tiff, NULL);
    return dp_ifd_read (tiff, tiff->first, next);
}

int
dp_exif_get_orientation (GBytes *exif)
{
    DpTiff tiff;
    g_autoptr (GArray) fields = read_first (&tiff, exif, NULL);
    guint64 orientation = dp_ifd_get (&tiff, fields, TAG_ORIENTATION);

    return orientation >= 1 && orientation <= 8 ? (int) orientation : 1;
}

GBytes *
dp_exif_get_density (GBytes *exif)
{
    DpTiff tiff;
    g_autoptr (GArray) fields = read_first (&tiff, exif, NULL);
    guint64 unit = dp_ifd_get (&tiff, fields, TAG_RESOLUTION_UNIT);
    guint8 density[DP_DENSITY_BYTES] = {[DP_DENSITY_UNIT] = 1};

    for (gsize axis = 0; axis < 2; axis++) {
        const DpField *field = dp_ifd_find (fields, TAG_X_RESOLUTION + axis);
        if (!field || field->type != DP_TYPE_RATIONAL || !field->count || unit == UNIT_NONE)
            return NULL;
        double per_metre = (double) dp_tiff_get (&tiff, field->value, 4) /
                           (double) MAX (dp_tiff_get (&tiff, field->value + 4, 4), 1) *
                           (unit == UNIT_CENTIMETRE ? 100 : DP_INCHES_PER_METRE);
        if (per_metre < DP_INCHES_PER_METRE || per_metre > G_MAXUINT16 * DP_INCHES_PER_METRE)
            return NULL;
        dp_write_big_endian (density + 4 * axis, 4, (guint32) (per_metre + 0.5));
    }
    return g_bytes_new (density, sizeof density);
}

gboolean
dp_exif_has_thumbnail (GBytes *exif)
{
    DpTiff tiff;
    guint64 next;

    g_array_unref (read_first (&tiff, exif, &next));
    return next != 0;
}

gboolean
dp_exif_find_maker_note (const DpTiff *tiff, DpField *note)
{
    g_autoptr (GArray) first = dp_ifd_read (tiff, tiff->first, NULL);
    g_autoptr (GArray) fields = dp_ifd_read (tiff, dp_ifd_get (tiff, first, TAG_EXIF), NULL);
    const DpField *found = dp_ifd_find (fields, TAG_MAKER_NOTE);

    if (found)
        *note = *found;
    return found != NULL;
}

/* Returns the structure with a new first directory at its end. */
static GBytes *
replace_first (const DpTiff *tiff, GArray *fields, guint64 next)
{
    DpBuffer buffer = {0};

    if (tiff->size)
        dp_buffer_append (&buffer, tiff->data, tiff->size);
    else
        dp_tiff_append_header (tiff, &buffer);
    dp_ifd_append_first (tiff, &buffer, fields, (guint32) next);
    return dp_buffer_finish (&buffer, NULL);
}

GBytes *
dp_exif_set_orientation (GBytes *exif, int orientation)
{
    if (dp_exif_get_orientation (exif) == orientation)
        return exif ? g_bytes_ref (exif) : NULL;

    DpTiff tiff;
    guint64 next;
    g_autoptr (GArray) fields = read_first (&tiff, exif, &next);
    dp_ifd_set_number (&tiff, fields, TAG_ORIENTATION, DP_TYPE_SHORT, orientation, 0);
    return replace_first (&tiff, fields, next);
}

GBytes *
dp_exif_add_density (GBytes *exif, GBytes *density)
{
    DpTiff tiff;
    guint64 next;
    g_autoptr (GArray) fields = read_first (&tiff, exif, &next);
    const guint8 *data = g_bytes_get_data (density, NULL);
    gboolean has_unit = data[DP_DENSITY_UNIT] != 0;

    if (dp_ifd_find (fields, TAG_X_RESOLUTION) || (!has_unit && memcmp (data, data + 4, 4) == 0))
        return exif ? g_bytes_ref (exif) : NULL;
    /* Dots per metre are good to a fortieth of a dot per inch, so tenths give the round figure. */
    for (gsize axis = 0; axis < 2; axis++) {
        double value = dp_read_big_endian (data + 4 * axis, 4);
        dp_ifd_set_number (&tiff, fields, TAG_X_RESOLUTION + axis, DP_TYPE_RATIONAL,
                           (guint32) (has_unit ? 10 * value / DP_INCHES_PER_METRE + 0.5 : value),
                           has_unit ? 10 : 1);
    }
    dp_ifd_set_number (&tiff, fields, TAG_RESOLUTION_UNIT, DP_TYPE_SHORT,
                       has_unit ? UNIT_INCH : UNIT_NONE, 0);
    return replace_first (&tiff, fields, next);
}

typedef struct {
    const DpTiff *tiff;
    DpFieldFilter is_wanted;
    DpBuffer buffer;
    gsize note_offset; /* where the maker note has been put, or 0 */
    guint64 n_bytes;
} Copy;

static gboolean
is_pointer (guint parent, guint tag)
{
    return parent ? parent == TAG_EXIF && tag == TAG_INTEROP : tag == TAG_EXIF || tag == TAG_GPS;
}

static gboolean
is_cut (const DpTiff *tiff, guint parent, guint64 offset)
{
    g_autoptr (GArray) fields = dp_ifd_read (tiff, offset, NULL);
    gboolean cut = dp_ifd_is_cut (tiff, offset);

    for (guint i = 0; i < fields->len && !cut; i++) {
        guint tag = g_array_index (fields, DpField, i).tag;
        cut = is_pointer (parent, tag) && is_cut (tiff, tag, dp_ifd_get (tiff, fields, tag));
    }
    return cut;
}

gboolean
dp_exif_is_cut (const DpTiff *tiff)
{
    return is_cut (tiff, 0, tiff->first);
}

/* Appends the directories below the one at @offset, and returns the fields to write for it. */
static GArray *
copy_fields (Copy *copy, guint parent, guint64 offset)
{
    g_autoptr (GArray) fields = dp_ifd_read (copy->tiff, offset, NULL);
    GArray *kept = g_array_new (FALSE, FALSE, sizeof (DpField));

    for (guint i = 0; i < fields->len && copy->n_bytes <= DP_MAX_METADATA_BYTES; i++) {
        DpField field = g_array_index (fields, DpField, i);

        if (is_pointer (parent, field.tag)) {
            g_autoptr (GArray) below =
                copy_fields (copy, field.tag, dp_ifd_get (copy->tiff, fields, field.tag));
            if (below->len)
                dp_ifd_set_number (copy->tiff, kept, field.tag, DP_TYPE_LONG,
                                   dp_ifd_append (copy->tiff, &copy->buffer, below, 0), 0);
        } else if (field.type < DP_TYPE_IFD && copy->is_wanted (parent, &field)) {
            field.offset =
                parent == TAG_EXIF && field.tag == TAG_MAKER_NOTE ? copy->note_offset : 0;
            copy->n_bytes += field.size;
            g_array_append_val (kept, field);
        }
    }
    return kept;
}

GBytes *
dp_exif_copy (const DpTiff *tiff, DpFieldFilter is_wanted, gboolean *moved_note)
{
    Copy copy = {.tiff = tiff, .is_wanted = is_wanted};
    DpField note;
    gboolean has_note = dp_exif_find_maker_note (tiff, &note) && is_wanted (TAG_EXIF, &note);

    dp_tiff_append_header (tiff, &copy.buffer);
    if (has_note && note.offset <= MOST_PADDING_BYTES) {
        for (gsize at = DP_TIFF_HEADER_BYTES; at < note.offset; at++)
            dp_buffer_append (&copy.buffer, "", 1);
        dp_buffer_append (&copy.buffer, note.value, note.size);
        copy.note_offset = note.offset;
    }
    if (moved_note)
        *moved_note = has_note && !copy.note_offset;

    g_autoptr (GArray) fields = copy_fields (&copy, 0, tiff->first);
    dp_ifd_append_first (tiff, &copy.buffer, fields, 0);
    g_autoptr (GBytes) exif = dp_buffer_finish (&copy.buffer, NULL);
    return fields->len ? g_steal_pointer (&exif) : NULL;
}

static gboolean
is_needed (guint parent, const DpField *field)
{
    guint tag = field->tag;

    if (field->size > MOST_SHORT_VALUE_BYTES)
        return FALSE;
    if (parent == TAG_EXIF)
        return tag == TAG_COLOUR_SPACE || tag == TAG_GAMMA;
    if (parent)
        return parent == TAG_INTEROP && tag == TAG_INTEROP_INDEX;
    return tag == TAG_X_RESOLUTION || tag == TAG_Y_RESOLUTION || tag == TAG_RESOLUTION_UNIT ||
           tag == TAG_WHITE_POINT || tag == TAG_PRIMARIES;
}

/* The orientation is written afresh, because readers expect the type that the standard gives it. */
GBytes *
dp_exif_strip (GBytes *exif)
{
    DpTiff tiff;

    dp_tiff_open (&tiff, exif);
    g_autoptr (GBytes) needed = dp_exif_copy (&tiff, is_needed, NULL);
    return dp_exif_set_orientation (needed, dp_exif_get_orientation (exif));
}

static gboolean
is_short (G_GNUC_UNUSED guint parent, const DpField *field)
{
    return field->size <= MOST_SHORT_VALUE_BYTES && field->tag != TAG_MAKER_NOTE;
}

GBytes *
dp_exif_shorten (GBytes *exif)
{
    DpTiff tiff;

    dp_tiff_open (&tiff, exif);
    return dp_exif_copy (&tiff, is_short, NULL);
}
