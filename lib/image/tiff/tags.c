/* Carries the tags that do not describe how the pixels are stored. */
#include "image/metadata/exif.h"
#include "image/metadata/iptc.h"
#include "image/tiff/library.h"

#include <string.h>

#define TAG_LAYERS 37724
#define TAG_C2PA 52545
#define PHOTOMETRIC_LINEAR_RAW 34892
#define FIELD_BYTES 12

static const struct {
    guint tag;
    DpKind kind;
} homes[] = {
    {TIFFTAG_XMLPACKET, DP_KIND_XMP},
    {TIFFTAG_RICHTIFFIPTC, DP_KIND_IPTC},
    {TIFFTAG_PHOTOSHOP, DP_KIND_IPTC},
    {TIFFTAG_ICCPROFILE, DP_KIND_ICC},
};

static const struct {
    guint tag;
    const char *sentence;
} losses[] = {
    {TIFFTAG_SUBIFD, "the smaller versions of the picture were left out"},
    {TAG_LAYERS, "the layers were left out, and the flattened picture is used"},
    {TAG_C2PA, DP_LOSS_SIGNATURE},
};

/* These ranges of tags say how the pixels are stored, or point into the file. */
static const guint storage_tags[][2] = {
    {TIFFTAG_SUBFILETYPE, TIFFTAG_FILLORDER},
    {TIFFTAG_STRIPOFFSETS, TIFFTAG_STRIPOFFSETS},
    {TIFFTAG_SAMPLESPERPIXEL, TIFFTAG_MAXSAMPLEVALUE},
    {TIFFTAG_PLANARCONFIG, TIFFTAG_PLANARCONFIG},
    {TIFFTAG_FREEOFFSETS, TIFFTAG_GROUP4OPTIONS},
    {TIFFTAG_PREDICTOR, TIFFTAG_PREDICTOR},
    {TIFFTAG_COLORMAP, TIFFTAG_SUBIFD},
    {TIFFTAG_EXTRASAMPLES, TIFFTAG_SMAXSAMPLEVALUE},
    {TIFFTAG_INDEXED, TIFFTAG_JPEGTABLES},
    {TIFFTAG_GLOBALPARAMETERSIFD, TIFFTAG_GLOBALPARAMETERSIFD},
    {TIFFTAG_JPEGPROC, TIFFTAG_YCBCRSUBSAMPLING},
    {TIFFTAG_REFERENCEBLACKWHITE, TIFFTAG_REFERENCEBLACKWHITE},
    {TIFFTAG_MATTEING, TIFFTAG_TILEDEPTH},
};

static gboolean
is_descriptive (guint parent, const DpField *field)
{
    gboolean is_taken = FALSE;

    for (gsize i = 0; i < G_N_ELEMENTS (storage_tags); i++)
        is_taken |= field->tag >= storage_tags[i][0] && field->tag <= storage_tags[i][1];
    for (gsize i = 0; i < G_N_ELEMENTS (homes); i++)
        is_taken |= field->tag == homes[i].tag;
    for (gsize i = 0; i < G_N_ELEMENTS (losses); i++)
        is_taken |= field->tag == losses[i].tag;
    return parent || !is_taken;
}

gboolean
dp_tiff_is_raw (const DpTiff *tiff)
{
    g_autoptr (GArray) fields = dp_ifd_read (tiff, tiff->first, NULL);
    guint64 photometric = dp_ifd_get (tiff, fields, TIFFTAG_PHOTOMETRIC);
    gboolean is_preview = dp_ifd_get (tiff, fields, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE;

    return photometric == PHOTOMETRIC_CFA || photometric == PHOTOMETRIC_LINEAR_RAW ||
           dp_ifd_find (fields, TIFFTAG_DNGVERSION) ||
           (is_preview && dp_ifd_find (fields, TIFFTAG_SUBIFD)) ||
           (tiff->size > 16 && memcmp (tiff->data + DP_TIFF_HEADER_BYTES, "CR\2", 4) == 0);
}

gboolean
dp_tiff_read_tags (const DpTiff *tiff, DpImage *image, GError **error)
{
    guint64 next;
    g_autoptr (GArray) fields = dp_ifd_read (tiff, tiff->first, &next);
    gboolean moved_note;
    GBytes *exif = dp_exif_copy (tiff, is_descriptive, &moved_note);

    if (exif)
        dp_metadata_add (image->metadata, DP_KIND_EXIF, FALSE, exif);
    if (moved_note)
        dp_image_add_loss (image, "the maker note has moved, so offsets in it may be wrong");
    if (next)
        dp_image_add_loss (image, "only the first page is used; the further pages were left out");
    for (gsize i = 0; i < G_N_ELEMENTS (losses); i++)
        if (dp_ifd_find (fields, losses[i].tag))
            dp_image_add_loss (image, losses[i].sentence);
    for (gsize i = 0; i < G_N_ELEMENTS (homes); i++) {
        const DpField *field = dp_ifd_find (fields, homes[i].tag);
        if (field && !dp_metadata_add_copy (image->metadata, homes[i].kind, field->value,
                                            field->size, error))
            return FALSE;
    }
    return dp_metadata_check (image->metadata, 0, error);
}

void
dp_tiff_start_file (const DpMetadata *metadata, DpBuffer *file, DpTiff *start)
{
    DpTiff given;

    dp_tiff_open (&given, dp_metadata_find (metadata, DP_KIND_EXIF));
    g_autoptr (GBytes) exif = dp_exif_copy (&given, is_descriptive, NULL);
    dp_tiff_open (&given, exif);
    *start = (DpTiff){.is_little_endian = !exif || given.is_little_endian, .first = given.first};
    dp_buffer_append_bytes (file, exif);
}

/* IPTC's datasets are by custom a run of longs, where their length allows. */
static void
set_content (GArray *fields, guint tag, GBytes *content)
{
    gsize size;
    const guint8 *data = g_bytes_get_data (content, &size);
    gboolean as_longs = tag == TIFFTAG_RICHTIFFIPTC && size % 4 == 0;
    DpFieldType type =
        tag == TIFFTAG_XMLPACKET || tag == TIFFTAG_PHOTOSHOP ? DP_TYPE_BYTE : DP_TYPE_UNDEFINED;

    if (!dp_ifd_find (fields, tag))
        dp_ifd_set (fields, (DpField){tag, as_longs ? DP_TYPE_LONG : type,
                                      as_longs ? size / 4 : size, size, .value = data});
}

/* @owned keeps the values that are made here. */
static void
set_contents (GArray *fields, const DpMetadata *metadata, GPtrArray *owned)
{
    for (guint i = 0; i < metadata->records->len; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        gboolean has_more;

        if (record->type == DP_KIND_XMP || record->type == DP_KIND_ICC)
            set_content (fields,
                         record->type == DP_KIND_XMP ? TIFFTAG_XMLPACKET : TIFFTAG_ICCPROFILE,
                         record->data);
        if (record->type != DP_KIND_IPTC)
            continue;
        GBytes *datasets = dp_iptc_get_datasets (record->data, &has_more);
        if (datasets) {
            g_ptr_array_add (owned, datasets);
            set_content (fields, TIFFTAG_RICHTIFFIPTC, datasets);
        }
        if (!datasets || has_more)
            set_content (fields, datasets || has_more ? TIFFTAG_PHOTOSHOP : TIFFTAG_RICHTIFFIPTC,
                         record->data);
    }
}

void
dp_tiff_finish_file (const DpMetadata *metadata, DpBuffer *file, guint64 exif_first)
{
    g_autoptr (GPtrArray) owned = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
    DpTiff tiff;

    /* Fields point into the file, so it must not move while they are appended. */
    if (!dp_buffer_reserve (file, 2 * metadata->n_bytes + (gsize) FIELD_BYTES * (G_MAXUINT16 + 2)))
        return;
    g_autoptr (GBytes) bytes = g_bytes_new_static (file->data, file->size);
    dp_tiff_open (&tiff, bytes);
    g_autoptr (GArray) fields = dp_ifd_read (&tiff, exif_first, NULL);
    g_autoptr (GArray) storage = dp_ifd_read (&tiff, tiff.first, NULL);
    for (guint i = 0; i < storage->len; i++)
        dp_ifd_set (fields, g_array_index (storage, DpField, i));
    set_contents (fields, metadata, owned);
    dp_ifd_append_first (&tiff, file, fields, 0);
}
