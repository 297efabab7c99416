/* What the library knows of each file format. A format's folder defines one DpFormatHandler, and
 * formats.c has a row for it. */
#pragma once

#include "image/dynamic.h"
#include "image/internal.h"

#define DP_HOLDS(kind) (1U << (kind))
#define DP_HOLDS_USUAL (DP_HOLDS (DP_KIND_EXIF) | DP_HOLDS (DP_KIND_XMP) | DP_HOLDS (DP_KIND_ICC))

typedef struct {
    DpImage *(*load) (GBytes *file, const DpLoadOptions *options, GError **error);
    GBytes *(*encode) (const DpImage *image, GError **error);
    /* A format that is painted on its coefficients compresses a picture's pixels beforehand. */
    DpImage *(*compress) (const DpImage *image, int quality, GError **error);

    /* The library is loaded before any function here is called; it is NULL if it is linked.
     * check_codec is for a library whose codecs are themselves optional. */
    DpLibrary *library;
    gboolean (*check_codec) (gboolean for_writing, GError **error);

    int default_quality; /* This is set if encode loses detail, as DpCoding's quality says. */
    int max_side;        /* 0 for DP_MAX_SIDE */
    int max_bits;        /* in a sample; 0 for 16 */
    int deep_bits;       /* what a picture with more than that gets; 0 for max_bits */
    gboolean is_opaque, has_no_grey;
    gboolean is_written_on_request; /* A picture that came in this format becomes a PNG. */

    guint kinds;              /* the DP_HOLDS of the metadata that it has a place for */
    gboolean has_orientation; /* The file's own header gives it, whatever EXIF says. */
    gboolean needs_density, drops_thumbnail;

    /* These four are NULL where each record is the plain content of the kind that is its type.
     * unpack returns what @record holds of @kind, or NULL. join makes the content of @kind from
     * all such @pieces, and sets @n_used. pack returns FALSE if there is no room for @content.
     * strip returns what stripping leaves of @record, or NULL. */
    GBytes *(*unpack) (const DpRecord *record, DpKind kind);
    GBytes *(*join) (GPtrArray *pieces, DpKind kind, guint *n_used);
    gboolean (*pack) (DpMetadata *metadata, DpKind kind, GBytes *content);
    GBytes *(*strip) (const DpRecord *record, gboolean bare);
    /* Adds to @notes what marking does to metadata that stays in this format. It may be NULL. */
    void (*warn) (const DpImage *image, GPtrArray *notes);
    /* Adds to @notes what encode will do to the prepared @image's pixels. It may be NULL. */
    void (*foretell) (const DpImage *image, GPtrArray *notes);
} DpFormatHandler;

/* Returns NULL for a format that this build lacks. */
const DpFormatHandler *dp_format_handler (DpFormat format);
/* Finds the handler for a file that starts with @data, or says what the file is instead. */
const DpFormatHandler *dp_format_detect (const guint8 *data, gsize size, GError **error);
