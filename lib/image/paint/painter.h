/* Adds a change in luma, and perhaps one in Cb, to a prepared picture, as nearly as its format
 * allows.
 *
 * Alpha stays. Samples are clipped, and they or a JPEG's coefficients are rounded against
 * fixed thresholds, so that a change far below one step still arrives on average, and a slightly
 * different change gives a slightly different picture. The caller corrects what is left by
 * measuring and adjusting.
 *
 * A change may be smaller than the canvas. It is then enlarged by Lanczos's filter a band at a
 * time, which is much quicker than making a plane of that size. */
#pragma once

#include "image/image.h"

typedef struct DpPainter DpPainter;

/* @typical is a change like those to come. For a JPEG it settles which quantizer steps are
 * divided, which loses nothing but costs bytes. It aims to grow the file by less than 30%, and
 * gives up some accuracy for that. */
DpPainter *dp_painter_new (const DpImage *canvas, const DpPlane *typical);
/* This painter is accurate however much a JPEG grows, as long messages need. */
DpPainter *dp_painter_new_fine (const DpImage *canvas, const DpPlane *typical);
/* A base does not paint. It holds what all painters of a canvas share, which is a JPEG's
 * coefficients, and must outlive those that are made from it. Those work on up to @n_threads,
 * with the same results. */
DpPainter *dp_painter_new_base (const DpImage *canvas);
DpPainter *dp_painter_new_from_base (const DpPainter *base, const DpPlane *typical, gboolean fine,
                                     guint n_threads);
void dp_painter_free (DpPainter *painter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpPainter, dp_painter_free)

/* Tells whether the canvas has a Cb that can be painted. */
gboolean dp_painter_takes_colour (const DpPainter *painter);
/* From now on, @cb is painted along with every change. It is borrowed, and may be NULL. A pixel
 * that it would clip is left out, so that the luma stays as it is. */
void dp_painter_set_colour (DpPainter *painter, const DpPlane *cb);

/* Returns the canvas with @change added to its dp_image_luma. */
DpImage *dp_painter_paint (const DpPainter *painter, const DpPlane *change, GError **error);
/* Returns what painting would add to the luma, resized to @width by @height by Lanczos's filter.
 * Sets @mse to its mean square before resizing. It works a band at a time. */
DpPlane *dp_painter_measure (const DpPainter *painter, const DpPlane *change, int width, int height,
                             double *mse);
