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

typedef enum {
    DP_CHROMA_ANY,
    DP_CHROMA_420,
    DP_CHROMA_422,
    DP_CHROMA_444
} DpChroma;

/* How a file coded its pixels, so that they can be written alike. Zero means the usual way. */
typedef struct {
    /* A picture that is prepared for a format with loss has a quality, from 1 to 100. One that was
     * just decoded has none. */
    int quality;
    gboolean is_lossless; /* The file was, although its format need not be. */
    int bits;             /* in a sample of the file, which a raster scales to its own depth */
    DpChroma chroma;
    int compression; /* TIFF's number for it */
    DpRaster *inks;  /* A CMYK TIFF's inks and alpha, of which its pixels were made. */
} DpCoding;

/* Sentences for what more than one format can lose. */
#define DP_LOSS_SIGNATURE                                                                          \
    "the content credentials (C2PA) do not hold for the marked picture; sign it again"
#define DP_LOSS_THUMBNAIL "the thumbnail was left out"
#define DP_LOSS_GAIN_MAP "the HDR gain map was left out"
#define DP_LOSS_CHANNELS "the extra channels were left out"
#define DP_LOSS_OTHER "metadata of an unknown kind was left out"
#define DP_WIDENED_PALETTE "a palette cannot hold a mark, so the picture became true colour"
#define DP_WIDENED_LEVELS "so few levels cannot hold a mark, so the picture became 8-bit"

struct DpImage {
    int width, height;
    DpMetadata *metadata;
    char *warning;

    GBytes *jpeg; /* the whole file, or NULL */
    DpRaster *(*decode) (GBytes *jpeg, gboolean luma_only, char **warning, GError **error);
    gboolean has_inks;    /* The JPEG is CMYK or YCCK. */
    gboolean interlaced;  /* The PNG is interlaced. */
    const char *widening; /* This note says why the pixels are deeper than the file's. */
    GPtrArray *losses;    /* Sentences on what the file has and no output will; or NULL. */
    DpCoding coding;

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
/* Decodes the luma of a JPEG now, while a failure can still be reported. */
gboolean dp_image_decode_luma (const DpImage *image, GError **error);
/* Returns the pixels that a viewer shows. They belong to @image. */
const DpRaster *dp_image_raster (const DpImage *image, GError **error);

/* Adds the static @sentence to the picture's losses, unless it is there. */
void dp_image_add_loss (DpImage *image, const char *sentence);
/* Returns the picture with the quality that it is to be written at, if its format has loss. With a
 * @quality of 0, that is the one that it has already, or else the format's default. */
DpImage *dp_image_with_quality (const DpImage *image, int quality);

/* Sets DP_ERROR_LIMIT for a size that is past the limits. */
gboolean dp_check_size (guint64 width, guint64 height, const DpLoadOptions *options,
                        GError **error);
