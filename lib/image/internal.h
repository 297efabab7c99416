/* Inside a DpImage: for lib/image and lib/attack alone.
 *
 * A JPEG is held as its file, and decoded when and as far as it is needed: to luma for a reader,
 * to pixels for an attack, to coefficients for a painter. Other pictures are held as pixels. */
#pragma once

#include "image/image.h"
#include "image/metadata.h"
#include "image/raster.h"

#include <pthread.h>

struct DpLoadOptions {
    guint64 max_pixels;
    gboolean salvage;
};

struct DpImage {
    int width, height;
    DpFormat format;
    DpMetadata *metadata;
    char *warning;

    GBytes *jpeg;         /* the whole file, or NULL */
    gboolean has_inks;    /* the JPEG is CMYK or YCCK */
    gboolean interlaced;  /* the PNG is */
    const char *widening; /* a note, if the PNG's pixels are of a wider type than its file's */

    /* Over the two below, which a JPEG fills in on first use. ThreadSanitizer is blind to a GMutex.
     */
    pthread_mutex_t lock;
    DpRaster *pixels;
    DpRaster *luma;
};

/* An empty picture, which takes @metadata. */
DpImage *dp_image_new (int width, int height, DpMetadata *metadata);
/* A picture that takes @pixels, with the metadata of the PNG @like, or with none. NULL if @pixels
 * is. */
DpImage *dp_image_new_from_raster (DpRaster *pixels, const DpImage *like);
/* The same picture with other @metadata of its format. */
DpImage *dp_image_with_metadata (const DpImage *image, const DpMetadata *metadata, GError **error);
/* The pixels that a viewer shows. They belong to @image. */
const DpRaster *dp_image_raster (const DpImage *image, GError **error);

/* Sets DP_ERROR_LIMIT for a size that is past the limits. */
gboolean dp_check_size (guint64 width, guint64 height, guint64 max_pixels, GError **error);
/* Reports damage to a @format file: as an error, or if it may be salvaged, as the first @warning.
 * Returns whether to go on. */
gboolean dp_report_damage (const char *format, const char *cause, gboolean salvage, char **warning,
                           GError **error);
