/* The fold weighs each place by its own detail, and a writer cancels the host through those very
 * weights. Dimming or blurring a picture changes them, so that the host returns. A restoration
 * undoes such damage as far as the picture itself shows it. */
#pragma once

#include "dsp/plane.h"

typedef struct {
    double gain; /* at least 1 */
    double blur; /* the deviation of a Gaussian, over the square root of the area; or 0 */
} DpRestoration;

/* Judges @luma against a typical photo. Returns FALSE if it is neither dim nor blurred. */
gboolean dp_restoration_guess (DpRestoration *restoration, const DpPlane *luma);
/* Restores @luma, which shows that picture at any size. */
DpPlane *dp_restoration_apply (const DpRestoration *restoration, const DpPlane *luma);
