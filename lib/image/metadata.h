/* What a file holds beside its pixels, byte for byte and in the file's own terms. */
#pragma once

#include "dirtypaper.h"

#define DP_MAX_METADATA_BYTES 64000000
#define DP_MAX_METADATA_RECORDS 10000

#define DP_FOURCC(name)                                                                            \
    ((guint32) (name)[0] << 24 | (guint32) (name)[1] << 16 | (guint32) (name)[2] << 8 |            \
     (guint32) (name)[3])

/* A record is a JPEG's marker segment, a PNG's chunk, or the like. */
typedef struct {
    guint32 type;  /* a marker's code, a chunk's DP_FOURCC, or a DpKind */
    gboolean late; /* The chunk follows a PNG's image data. */
    GBytes *data;
} DpRecord;

typedef struct {
    DpFormat format;
    GArray *records; /* of DpRecord, in the file's order */
    gsize n_bytes;
    GBytes *trailer;    /* what follows the picture's end, such as a gain map; or NULL */
    gsize mpf_distance; /* from where a JPEG's MPF offsets count to the trailer */
    int orientation;    /* EXIF's 1 to 8, where the file's own header gives it; else 0 */
} DpMetadata;

DpMetadata *dp_metadata_new (DpFormat format);
DpMetadata *dp_metadata_ref (const DpMetadata *metadata);
void dp_metadata_unref (DpMetadata *metadata);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpMetadata, dp_metadata_unref)

/* Adds a record, which takes @data. */
void dp_metadata_add (DpMetadata *metadata, guint32 type, gboolean late, GBytes *data);
/* Adds a copy of @data, unless it is empty, or sets DP_ERROR_LIMIT if that is past the limits. */
gboolean dp_metadata_add_copy (DpMetadata *metadata, guint32 type, const void *data, gsize size,
                               GError **error);
/* Returns the data of the first record of @type, which belongs to @metadata; or NULL. */
GBytes *dp_metadata_find (const DpMetadata *metadata, guint32 type);
/* Sets DP_ERROR_LIMIT if the metadata, with @n_more_bytes, is past the limits. */
gboolean dp_metadata_check (const DpMetadata *metadata, gsize n_more_bytes, GError **error);
/* Returns what follows @prefix in @record, or NULL if it has another type or another start. */
GBytes *dp_record_match (const DpRecord *record, guint32 type, const char *prefix,
                         gsize prefix_size);

/* The kinds of metadata that more than one format can hold. */
typedef enum {
    DP_KIND_DENSITY, /* as in PNG's pHYs chunk; first, because a JPEG must start with it */
    DP_KIND_EXIF,    /* a TIFF structure */
    DP_KIND_XMP,
    DP_KIND_ICC,
    DP_KIND_IPTC,    /* Photoshop's resource blocks */
    DP_KIND_COMMENT, /* UTF-8, or else Latin-1 */
    DP_KIND_CICP,    /* the four code points of ITU-T H.273, as in PNG's cICP chunk */
    DP_N_KINDS,
} DpKind;

/* A record of this type holds what a codec's header said, and means nothing in another format. */
#define DP_RECORD_HEADER DP_N_KINDS

/* A density is two big-endian numbers, and a byte that is 1 if they count dots per metre. */
#define DP_DENSITY_BYTES 9
#define DP_DENSITY_UNIT 8
#define DP_INCHES_PER_METRE 39.3701

enum {
    DP_CICP_PRIMARIES,
    DP_CICP_TRANSFER,
    DP_CICP_MATRIX,
    DP_CICP_FULL_RANGE,
    DP_CICP_BYTES
};
enum {
    DP_CICP_BT709 = 1,
    DP_CICP_UNSPECIFIED = 2,
    DP_CICP_BT470 = 5,
    DP_CICP_BT601 = 6,
    DP_CICP_BT2020 = 9,
    DP_CICP_P3_D65 = 12,
    DP_CICP_SRGB = 13,
};

static inline const DpRecord *
dp_metadata_record (const DpMetadata *metadata, guint index)
{
    return &g_array_index (metadata->records, DpRecord, index);
}

/* Adds a sentence for the user, unless @notes is NULL. */
#define dp_note(notes, ...)                                                                        \
    ((notes) ? g_ptr_array_add (notes, g_strdup_printf (__VA_ARGS__)) : (void) 0)

/* Tells whether @type is one of the four-letter codes that stand end to end in @names. */
static inline gboolean
dp_fourcc_is_among (guint32 type, const char *names)
{
    while (*names && type != DP_FOURCC (names))
        names += 4;
    return *names != 0;
}
