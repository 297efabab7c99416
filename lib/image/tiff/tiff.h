/* TIFF files. libtiff codes the pixels; the other tags are carried here, as EXIF data is. */
#pragma once

#include "image/format.h"
#include "image/metadata/ifd.h"

#ifdef TIFF_SONAME
extern const DpFormatHandler dp_tiff_handler;
#define DP_TIFF_HANDLER (&dp_tiff_handler)
#else
#define DP_TIFF_HANDLER NULL
#endif

DpImage *dp_tiff_load (GBytes *file, const DpLoadOptions *options, GError **error);
GBytes *dp_tiff_encode (const DpImage *image, GError **error);

/* Tells whether the structure is a camera's raw file, whose first picture is at best a preview. */
gboolean dp_tiff_is_raw (const DpTiff *tiff);
/* Gives @image the metadata and the losses of the first directory. */
gboolean dp_tiff_read_tags (const DpTiff *tiff, DpImage *image, GError **error);
/* A file is made in three steps. It starts as EXIF data, whose maker note so keeps its offset.
 * libtiff appends the pixels and a directory. The last step appends a directory that has the fields
 * of both, and the other metadata; @exif_first is where the EXIF data's directory is. */
void dp_tiff_start_file (const DpMetadata *metadata, DpBuffer *file, DpTiff *start);
void dp_tiff_finish_file (const DpMetadata *metadata, DpBuffer *file, guint64 exif_first);

/* Returns the RGB pixels of @inks, whose four channels may be followed by alpha. */
DpRaster *dp_inks_to_rgb (const DpRaster *inks, GError **error);
/* Fills @out with row @y of @inks, changed to look like that row of @rgb. */
void dp_inks_follow (const DpRaster *inks, const DpRaster *rgb, int y, guint8 *out);
