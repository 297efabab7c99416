#include "mark/grid/spectrum.h"

#include "dsp/fourier.h"

#include <math.h>

DpPlane *
dp_spectrum_new (const DpPlane *luma, int columns, int rows)
{
    DpPlane *spectrum = dp_plane_dct (luma, MIN (columns, luma->width), MIN (rows, luma->height));
    dp_plane_scale (spectrum, (float) sqrt (DP_SCALED_AREA / (double) dp_plane_area (luma)));
    return spectrum;
}

DpPlane *
dp_spectrum_to_plane (const DpPlane *spectrum, int width, int height)
{
    g_autoptr (DpPlane) scaled = dp_plane_new (spectrum->width, spectrum->height);
    dp_plane_add (scaled, spectrum, (float) sqrt ((double) width * height / DP_SCALED_AREA));
    return dp_plane_idct (scaled, width, height);
}
