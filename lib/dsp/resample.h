/* Resizing and blurring, of planes and of 8-bit pixels. */
#pragma once

#include "dsp/plane.h"

typedef enum {
    DP_FILTER_LANCZOS, /* three lobes */
    DP_FILTER_BICUBIC, /* Catmull-Rom */
    DP_FILTER_BILINEAR,
    DP_FILTER_BOX,
} DpFilter;

/* A stretch of an axis, on which sample i reaches from i to i + 1. */
typedef struct {
    double start, length;
} DpSpan;

/* Packed rows of interleaved samples, which are floats or bytes. */
typedef struct {
    int width, height, n_channels;
    gboolean is_float;
    void *data;
} DpSamples;

static inline DpSamples
dp_plane_samples (const DpPlane *plane)
{
    return (DpSamples){plane->width, plane->height, 1, TRUE, plane->data};
}

/* Resizes as picture editors do: the outer edges of the planes coincide, and the filter widens
 * when it shrinks. */
DpPlane *dp_plane_resize (const DpPlane *plane, int width, int height, DpFilter filter);
/* Resizes to @scale times the size by Lanczos's filter, but never enlarges. */
DpPlane *dp_plane_shrink (const DpPlane *plane, double scale);
DpPlane *dp_plane_blur (const DpPlane *plane, double sigma);

/* These write into @to, which has the channels of @from. Bytes are rounded and clipped. */
void dp_samples_resize (const DpSamples *from, const DpSamples *to, DpFilter filter);
/* This resizes only the part that @across and @down span, which lies within @from. */
void dp_samples_resize_part (const DpSamples *from, DpSpan across, DpSpan down, const DpSamples *to,
                             DpFilter filter);
void dp_samples_blur (const DpSamples *from, const DpSamples *to, double sigma);
/* This cuts the Gaussian off past @radius samples from its centre. */
void dp_samples_blur_within (const DpSamples *from, const DpSamples *to, double sigma, int radius);

/* ---- A band at a time ----
 *
 * A large plane costs more to allocate and to pass through memory than to compute. These work on
 * one that is never held whole. A band starts at a multiple of DP_BAND_ROWS; the last may be short.
 */

#define DP_BAND_ROWS 8

/* Returns a view of a band of @plane. */
static inline DpPlane
dp_plane_band (const DpPlane *plane, int top)
{
    return (DpPlane){plane->width, MIN (DP_BAND_ROWS, plane->height - top),
                     dp_plane_row (plane, top)};
}

/* A resizer gives the bands of @plane, which must outlive it, at another size. */
typedef struct DpResizer DpResizer;
DpResizer *dp_resizer_new (const DpPlane *plane, int width, int height, DpFilter filter);
void dp_resizer_free (DpResizer *resizer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpResizer, dp_resizer_free)
/* The band is valid until the next call. */
const DpPlane *dp_resizer_band (DpResizer *resizer, int top);

/* A plane given by a function that fills its bands. */
typedef struct {
    int width, height;
    void (*make) (int top, DpPlane *band, gpointer data);
    gpointer data;
    const guint8 *bytes; /* The plane may be held as these anyway; then no band need be made. */
} DpBands;

/* Unless @bands has its bytes, this makes every band once, from the top down. */
DpPlane *dp_bands_resize (const DpBands *bands, int width, int height, DpFilter filter);
/* Resizes only the part that @across and @down span, which lies within @bands. */
DpPlane *dp_bands_resize_part (const DpBands *bands, DpSpan across, DpSpan down, int width,
                               int height, DpFilter filter);
