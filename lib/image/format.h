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

    /* These three are NULL where each record is the plain content of the kind that is its type.
     * unpack returns the content of @kind or NULL, and counts its records in @n_used. pack returns
     * FALSE if there is no room for @content. strip returns what is left of @record, or NULL. */
    GBytes *(*unpack) (const DpMetadata *metadata, DpKind kind, guint *n_used);
    gboolean (*pack) (DpMetadata *metadata, DpKind kind, GBytes *content);
    GBytes *(*strip) (const DpRecord *record, gboolean bare);
} DpFormatHandler;

/* Returns NULL for a format that is not read. */
const DpFormatHandler *dp_format_handler (DpFormat format);
/* Finds the handler for a file that starts with @data, or says what the file is instead. */
const DpFormatHandler *dp_format_detect (const guint8 *data, gsize size, GError **error);
