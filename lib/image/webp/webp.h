/* WebP files. */
#pragma once

#include "image/format.h"

#include <webp/decode.h>

extern const DpFormatHandler dp_webp_handler;

/* Decodes a file or a frame into @raster, which has its size, and three or four channels. */
VP8StatusCode dp_webp_decode_into (const guint8 *data, gsize size, const DpRaster *raster);
GBytes *dp_webp_encode (const DpImage *image, GError **error);
/* Compresses the 8-bit @raster with loss and decodes it again, to the same channels. */
DpRaster *dp_webp_round_trip (const DpRaster *raster, int quality, GError **error);
gpointer dp_webp_report_no_memory (GError **error);

/* @kind is EXIF, XMP or ICC. */
static inline const char *
dp_webp_chunk_name (DpKind kind)
{
    return kind == DP_KIND_EXIF ? "EXIF" : kind == DP_KIND_XMP ? "XMP " : "ICCP";
}
