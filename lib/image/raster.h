/* Decoded pixels: packed rows of grey, grey and alpha, RGB or RGBA. Alpha is not premultiplied. */
#pragma once

#include "dirtypaper.h"
#include "dsp/resample.h"

#define DP_DEFAULT_MAX_PIXELS 256000000
#define DP_MAX_SIDE 1000000
/* This many bytes past the last row may be read. */
#define DP_RASTER_SLACK 16

#define DP_LUMA_RED 0.299F
#define DP_LUMA_GREEN 0.587F
#define DP_LUMA_BLUE 0.114F
/* Blue is the luma plus this many times Cb, and red likewise with Cr. */
#define DP_BLUE_PER_CB (2 * (1 - DP_LUMA_BLUE))
#define DP_RED_PER_CR (2 * (1 - DP_LUMA_RED))

typedef struct {
    int width, height, n_channels;
    int depth; /* 8, or 16 in the machine's byte order */
    gsize stride;
    guint8 *data;
    /* With PNG's colour key, the pixels of one colour are clear and all others are opaque. */
    gboolean has_key;
    guint16 key[3];
} DpRaster;

/* Makes a raster whose samples are all zero. */
DpRaster *dp_raster_new (int width, int height, int n_channels, int depth, GError **error);
DpRaster *dp_raster_copy (const DpRaster *raster, GError **error);
DpRaster *dp_raster_ref (const DpRaster *raster);
void dp_raster_unref (DpRaster *raster);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpRaster, dp_raster_unref)

/* Returns 8-bit pixels of @n_channels, flattened onto the grey level @background if alpha is
 * dropped. If @raster needs no change, the result is another reference to it. */
DpRaster *dp_raster_convert (const DpRaster *raster, int n_channels, int background,
                             GError **error);
DpRaster *dp_raster_from_plane (const DpPlane *plane, GError **error);
/* Divides the colours by alpha, for a file that stores their product. */
void dp_raster_unpremultiply (DpRaster *raster);
/* Computes the luma, flattened onto white, of a @row that is laid out like those of @raster. */
void dp_raster_row_luma (const DpRaster *raster, const guint8 *row, float *luma);
/* Computes the red, green and blue of each pixel of row @y, in 8-bit levels and flattened onto
 * white. */
void dp_raster_row_rgb (const DpRaster *raster, int y, float *rgb);
/* Returns the mean squared difference of those levels between two rasters of one size. */
double dp_raster_colour_mse (const DpRaster *a, const DpRaster *b);

static inline guint8 *
dp_raster_row (const DpRaster *raster, int y)
{
    return raster->data + (gsize) y * raster->stride;
}

static inline gboolean
dp_raster_has_alpha (const DpRaster *raster)
{
    return raster->n_channels % 2 == 0;
}

static inline int
dp_raster_n_colours (const DpRaster *raster)
{
    return raster->n_channels < 3 ? 1 : 3;
}

/* Returns a view of an 8-bit raster for the resampler. */
static inline DpSamples
dp_raster_samples (const DpRaster *raster)
{
    return (DpSamples){raster->width, raster->height, raster->n_channels, FALSE, raster->data};
}

static inline int
dp_sample_max (int depth)
{
    return depth == 8 ? 255 : 65535;
}

/* Scales a @value from 0 to @from onto 0 to @to, with rounding. */
static inline int
dp_sample_scale (guint32 value, guint32 from, guint32 to)
{
    return (int) (from == to ? value : ((guint64) value * to + from / 2) / from);
}

static inline int
dp_sample_get (const guint8 *row, gsize index, int depth)
{
    return depth == 8 ? row[index] : ((const guint16 *) row)[index];
}

static inline void
dp_sample_set (guint8 *row, gsize index, int depth, int value)
{
    if (depth == 8)
        row[index] = (guint8) value;
    else
        ((guint16 *) row)[index] = (guint16) value;
}

/* Returns the opacity, from 0 to 1, of pixel @x in a @row of a raster that has alpha. */
static inline float
dp_raster_opacity (const DpRaster *raster, const guint8 *row, gsize x)
{
    return (float) dp_sample_get (row, (x + 1) * raster->n_channels - 1, raster->depth) /
           (float) dp_sample_max (raster->depth);
}

/* Tells whether pixel @x of @row has the colour that the key makes clear. */
static inline gboolean
dp_raster_hits_key (const DpRaster *raster, const guint8 *row, int x)
{
    for (int c = 0; raster->has_key && c < dp_raster_n_colours (raster); c++)
        if (dp_sample_get (row, (gsize) x * raster->n_channels + c, raster->depth) !=
            raster->key[c])
            return FALSE;
    return raster->has_key;
}
