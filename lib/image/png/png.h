/* PNG files. libpng codes the pixels; the other chunks are carried here, untouched. */
#pragma once

#include "image/format.h"

extern const DpFormatHandler dp_png_handler;

/* Checks the chunks of @file, and returns a picture with its size and metadata but no pixels.
 * Chunks that depend on the colour type are fitted to pixels of at least 8 bits with no palette.
 * An APNG may show a frame in place of its still picture. Then @frame is set to a PNG of that, with
 * no checksums. */
DpImage *dp_png_read_chunks (GBytes *file, const DpLoadOptions *options, GBytes **frame,
                             GError **error);
GBytes *dp_png_encode (const DpImage *image, GError **error);

GBytes *dp_png_unpack (const DpRecord *record, DpKind kind);
gboolean dp_png_pack (DpMetadata *metadata, DpKind kind, GBytes *content);
GBytes *dp_png_strip (const DpRecord *record, gboolean bare);
