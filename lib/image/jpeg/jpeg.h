/* JPEG files. libjpeg codes the scans; metadata and trailers are carried here, untouched. */
#pragma once

#include "image/format.h"

#define DP_MAX_JPEG_SCANS 100
#define DP_MAX_JPEG_SIDE 65500

#define DP_MARKER_APP0 0xE0
#define DP_MARKER_ADOBE (DP_MARKER_APP0 + 14)
#define DP_MARKER_COMMENT 0xFE

typedef struct {
    int quality;
    gboolean subsample; /* Chroma is 4:2:0, rather than 4:4:4. */
    gboolean optimise;  /* The Huffman tables are fitted, which changes only the size. */
} DpJpegSettings;

extern const DpFormatHandler dp_jpeg_handler;

/* Checks the markers of @file, and returns its picture without decoding it. */
DpImage *dp_jpeg_read_markers (GBytes *file, const DpLoadOptions *options, GError **error);
/* Makes a picture from the tables and scans of @file, with @metadata in place of its own. */
DpImage *dp_jpeg_image_new (GBytes *file, const DpMetadata *metadata, GError **error);

/* Decodes to grey or RGB. With @luma_only the result is grey wherever libjpeg can give luma by
 * itself. Damage sets @warning, or is an error if that is NULL. */
DpRaster *dp_jpeg_decode (GBytes *file, gboolean luma_only, char **warning, GError **error);
/* Decodes a file that has been loaded, with its sides divided by 2, 4 or 8 and rounded up. Returns
 * NULL if there is no memory. */
DpRaster *dp_jpeg_decode_shrunk (GBytes *file, int divisor);
/* Encodes @raster, flattened onto white. */
GBytes *dp_jpeg_encode (const DpRaster *raster, const DpJpegSettings *settings, GError **error);

/* Encodes and decodes a picture that is too large for one JPEG, in pieces that are not. */
DpRaster *dp_jpeg_round_trip (const DpRaster *raster, const DpJpegSettings *settings,
                              GError **error);

/* Corrects a Multi-Picture Format index in place, for a first picture of @first_size bytes and
 * later ones that have moved by @shift. An index that makes no sense is left alone. */
void dp_mpf_relocate (guint8 *index, gsize size, gsize first_size, gssize shift);

void dp_jpeg_warn (const DpImage *image, GPtrArray *notes);
GBytes *dp_jpeg_unpack (const DpRecord *record, DpKind kind);
GBytes *dp_jpeg_join (GPtrArray *pieces, DpKind kind, guint *n_used);
gboolean dp_jpeg_pack (DpMetadata *metadata, DpKind kind, GBytes *content);
GBytes *dp_jpeg_strip (const DpRecord *record, gboolean bare);
