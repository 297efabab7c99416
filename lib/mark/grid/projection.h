/* A spread transform: each sample is the sum of a group of sites, under keyed signs and divided by
 * the root of their number. The groups are disjoint, so the samples are orthonormal. */
#pragma once

#include "base/stream.h"
#include "mark/grid/sites.h"

typedef struct {
    DpFrame frame;
    gsize n_samples, n_sites;
    DpSite *sites;  /* rising */
    guint32 *slots; /* for each site, twice its sample, plus 1 for a minus sign */
    float *dither;  /* for each sample, in [0, 1) */
} DpProjection;

/* Draws @n_sites of the band's sites, evenly spread; drops those that @taken has, if it is not
 * NULL; and deals the rest out among the samples. At least @n_samples must remain. */
DpProjection *dp_projection_new (const DpFrame *frame, DpBand band, gsize n_sites, gsize n_samples,
                                 const DpProjection *taken, DpStream *stream);
/* Deals out these rising @sites, and owns them. */
DpProjection *dp_projection_deal (const DpFrame *frame, DpSite *sites, gsize n_sites,
                                  gsize n_samples, DpStream *stream);
void dp_projection_free (DpProjection *projection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProjection, dp_projection_free)

/* Returns the values at the projection's sites. Free them with g_free. */
float *dp_projection_gather (const DpProjection *projection, DpView view);
/* Sums @values, one for each site, into the samples. */
void dp_projection_sum (const DpProjection *projection, const float *values, float *samples);
/* Gathers the values and sums them. */
void dp_projection_read (const DpProjection *projection, DpView view, float *samples);
/* Makes the least change to @plane, which is luma or its spectrum, that adds @samples. */
void dp_projection_add (const DpProjection *projection, const float *samples, DpPlane *plane,
                        DpOrientation orientation);
