/* A picture, as the rest of the library sees it. Pictures never change once made. */
#pragma once

#include "dirtypaper.h"
#include "dsp/warp.h"

/* Returns the BT.601 luma in 8-bit levels, flattened onto white. The rows are in their stored
 * order: EXIF orientation is not applied. */
DpPlane *dp_image_luma (const DpImage *image);
/* Fills @rows with the rows of that luma from @top on. */
void dp_image_fill_luma (const DpImage *image, int top, DpPlane *rows);
/* Describes that luma as bands, which are made when they are asked for. */
DpBands dp_image_luma_bands (const DpImage *image);
/* Returns the mean squared difference in luma of two pictures of one size, a row at a time. */
double dp_image_mse (const DpImage *a, const DpImage *b);
/* Returns the same over red, green and blue. A JPEG is decoded to colour for it, and stays so.
 * That can fail where its luma did not; the result is then NaN. */
double dp_image_colour_mse (const DpImage *a, const DpImage *b, GError **error);
/* Returns the opacity from 0 to 1, or NULL if every pixel is opaque. */
DpPlane *dp_image_opacity (const DpImage *image);
/* Returns the share of the picture that shows, which is its mean opacity; or 1 if nothing does. A
 * PSNR is judged on that share. */
double dp_image_visible_share (const DpImage *image);
/* Returns a grey picture of @luma, rounded to 8 bits. */
DpImage *dp_image_new_from_plane (const DpPlane *luma, GError **error);
/* Returns a picture of 8-bit colours, flattened onto white, that shows @image through @warp. */
DpImage *dp_image_warp (const DpImage *image, int width, int height, const DpWarp *warp,
                        GError **error);
/* Adds a reference to the picture; dp_image_free drops one. */
DpImage *dp_image_ref (const DpImage *image);

/* Returns the picture as it will be written, ready to be painted on: in @format, true colour if it
 * had a palette or few bits, and stripped if asked. Sentences for the user are added to @notes. */
DpImage *dp_image_prepare (const DpImage *image, DpFormat format, int quality, gboolean strip,
                           GPtrArray *notes, GError **error);

/* HEIC, AVIF, JPEG XL and WebP lose detail after painting, when they are written. For a picture
 * that is prepared for any other format, these two return the picture itself.
 *
 * The first returns the picture that the file will decode to. The second raises the quality until
 * the loss in luma is at most @most_mse, if it can be, and sets @mse to an estimate of that loss.
 */
DpImage *dp_image_as_written (const DpImage *image, GError **error);
DpImage *dp_image_fit_quality (const DpImage *image, double most_mse, double *mse, GError **error);

/* Keeps colour, density and orientation; with @bare, only what it takes to decode the picture. */
DpImage *dp_image_strip (const DpImage *image, gboolean bare, GError **error);
