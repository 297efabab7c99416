/* A picture, as the rest of the library sees it. Pictures never change once made. */
#pragma once

#include "dirtypaper.h"
#include "dsp/resample.h"

/* BT.601 luma of what a viewer shows, in 8-bit levels, as stored (EXIF orientation is not
 * applied), and flattened onto white. */
DpPlane *dp_image_luma (const DpImage *image);
/* Fills @rows with that plane's, from @top on. */
void dp_image_fill_luma (const DpImage *image, int top, DpPlane *rows);
/* That plane, to be made a band at a time. */
DpBands dp_image_luma_bands (const DpImage *image);
/* The mean squared difference in that luma, of pictures of one size. It holds no plane. */
double dp_image_mse (const DpImage *a, const DpImage *b);
/* Opacity from 0 to 1, or NULL if every pixel is opaque. */
DpPlane *dp_image_opacity (const DpImage *image);
/* Another reference to the same picture; dp_image_free drops one. */
DpImage *dp_image_ref (const DpImage *image);

/* The picture as it will be written, ready to be painted on: in @format, true colour if it had a
 * palette or few bits, stripped if asked. Sentences for the user are added to @notes. */
DpImage *dp_image_prepare (const DpImage *image, DpFormat format, int quality, gboolean strip,
                           GPtrArray *notes, GError **error);

/* Keeps colour, density and orientation; with @bare, only what it takes to decode the picture. */
DpImage *dp_image_strip (const DpImage *image, gboolean bare, GError **error);
