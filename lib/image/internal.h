/* The members of a DpImage, which only lib/image and lib/attack may use.
 *
 * A JPEG is held as its file, and decoded when and as far as it is needed: to luma for a reader,
 * to pixels for an attack, to coefficients for a painter. Other pictures are held as pixels. */
#pragma once

#include "image/errors.h"
#include "image/image.h"
#include "image/metadata.h"
#include "image/raster.h"

#include <pthread.h>

struct DpLoadOptions {
    guint64 max_pixels;
    const char *max_pixels_label;
    gboolean salvage;
};

#define DP_TRUSTING_OPTIONS (&(const DpLoadOptions){.max_pixels = G_MAXUINT64, .salvage = TRUE})

struct DpImage {
    int width, height;
    DpMetadata *metadata;
    char *warning;

    GBytes *jpeg; /* the whole file, or NULL */
    DpRaster *(*decode) (GBytes *jpeg, gboolean luma_only, char **warning, GError **error);
    gboolean has_inks;    /* The JPEG is CMYK or YCCK. */
    gboolean interlaced;  /* The PNG is interlaced. */
    const char *widening; /* This note says why the pixels are deeper than the file's. */

    /* This guards the two rasters, which a JPEG fills in on first use. It is not a GMutex, because
     * ThreadSanitizer cannot see those. */
    pthread_mutex_t lock;
    DpRaster *pixels;
    DpRaster *luma;
};

/* Makes a picture that has no pixels yet, and takes @metadata. */
DpImage *dp_image_new (int width, int height, DpMetadata *metadata);
/* Makes a picture that takes @pixels, with the format and metadata of @like, or else as a bare
 * PNG. Returns NULL if @pixels is NULL. */
DpImage *dp_image_new_from_raster (DpRaster *pixels, const DpImage *like);
/* Returns the pixels that a viewer shows. They belong to @image. */
const DpRaster *dp_image_raster (const DpImage *image, GError **error);

/* Sets DP_ERROR_LIMIT for a size that is past the limits. */
gboolean dp_check_size (guint64 width, guint64 height, const DpLoadOptions *options,
                        GError **error);
