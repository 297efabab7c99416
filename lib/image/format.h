/* What the library knows of each file format. A format's folder defines one DpFormatHandler, and
 * formats.c has a row for it. */
#pragma once

#include "image/internal.h"

typedef struct {
    DpImage *(*load) (GBytes *file, const DpLoadOptions *options, GError **error);
    /* This is NULL for a format that is only read. */
    GBytes *(*encode) (const DpImage *image, GError **error);
    /* A format that is painted on its coefficients compresses a picture's pixels beforehand. */
    DpImage *(*compress) (const DpImage *image, int quality, GError **error);
    gboolean is_opaque, is_8_bit, needs_density;
    gboolean splits_records; /* A profile or IPTC data may go on in further records. */

    /* unpack returns what @record holds of @kind, or NULL. It is itself NULL where each record is
     * the plain content of the kind that is its type. pack returns FALSE if there is no room for
     * @content. strip returns what stripping leaves of @record, or NULL. */
    GBytes *(*unpack) (const DpRecord *record, DpKind kind);
    gboolean (*pack) (DpMetadata *metadata, DpKind kind, GBytes *content);
    GBytes *(*strip) (const DpRecord *record, gboolean bare);
} DpFormatHandler;

/* Returns NULL for a format that is not read. */
const DpFormatHandler *dp_format_handler (DpFormat format);
/* Finds the handler for a file that starts with @data, or says what the file is instead. */
const DpFormatHandler *dp_format_detect (const guint8 *data, gsize size, GError **error);
