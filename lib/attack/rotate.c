/* Mirrors and turns. Angles are clockwise. */
#include "attack/step.h"
#include "dsp/orientation.h"
#include "dsp/warp.h"

#include <math.h>
#include <string.h>

/* Columns are copied in strips of this width, which keeps a quarter turn in the cache. */
#define STRIP 64

static DpRaster *
orient (const DpRaster *from, DpOrientation orientation, GError **error)
{
    gboolean sideways = orientation & DP_TRANSPOSE;
    int n_channels = from->n_channels;
    DpWalk walk =
        dp_orientation_walk (dp_orientation_invert (orientation), from->width, from->height);
    DpRaster *to = dp_raster_new (sideways ? from->height : from->width,
                                  sideways ? from->width : from->height, n_channels, 8, error);

    for (int left = 0; to && left < to->width; left += STRIP)
        for (int y = 0; y < to->height; y++) {
            guint8 *out = dp_raster_row (to, y) + (gsize) left * n_channels;
            for (int x = left; x < MIN (left + STRIP, to->width); x++) {
                gssize at = (walk.origin + x * walk.x_step + y * walk.y_step) * n_channels;
                for (int c = 0; c < n_channels; c++)
                    *out++ = from->data[at + c];
            }
        }
    return to;
}

DpRaster *
dp_step_mirror (const DpRaster *raster, const DpStep *step G_GNUC_UNUSED, GError **error)
{
    return orient (raster, DP_FLIP_X, error);
}

/* Gives the point of @from that each point of @to shows, when their centres coincide. */
static DpAffine
map_turn (const DpRaster *from, const DpRaster *to, double degrees)
{
    double complex turn = cexp (-I * degrees * G_PI / 180);
    double complex from_centre = (from->width - 1 + I * (from->height - 1)) / 2.0;
    double complex to_centre = (to->width - 1 + I * (to->height - 1)) / 2.0;

    return (DpAffine){turn, I * turn, from_centre - turn * to_centre};
}

static void
mix_turned (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    DpAffine affine = map_turn (from, to, step->value);
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);

    dp_samples_warp (&in, &out,
                     &(DpWarp){dp_map_affine, &affine, DP_BEYOND_FILL, 255, DP_WARP_ROBIDOUX});
}

/* As in ImageMagick, the canvas has a pixel to spare, and grows by whole pixels on each side. */
static double
grown_side (int side, double extent)
{
    return side + 2 * ceil ((extent - side) / 2 + 0.5);
}

DpRaster *
dp_step_rotate (const DpRaster *raster, const DpStep *step, GError **error)
{
    static const DpOrientation turns[] = {DP_UPRIGHT, DP_TURN_90, DP_TURN_180, DP_TURN_270};
    double quarters = round (step->value / 90);

    if (step->value == 90 * quarters)
        return orient (raster, turns[((int) quarters + 4) % 4], error);

    double cosine = fabs (cos (step->value * G_PI / 180)),
           sine = fabs (sin (step->value * G_PI / 180));
    return dp_step_mix (raster, step, mix_turned,
                        grown_side (raster->width, raster->width * cosine + raster->height * sine),
                        grown_side (raster->height, raster->width * sine + raster->height * cosine),
                        error);
}

/* As by default in torchvision and Pillow, each pixel is the nearest one, and corners are black. */
DpRaster *
dp_step_roll (const DpRaster *raster, const DpStep *step, GError **error)
{
    DpRaster *rolled = dp_step_new_raster (raster, step, raster->width, raster->height, error);
    DpAffine affine = map_turn (raster, raster, step->value);
    gsize n_channels = raster->n_channels;

    for (int y = 0; rolled && y < raster->height; y++) {
        double complex start = affine.origin + y * affine.down + (0.5 + 0.5 * I);
        for (int x = 0; x < raster->width; x++) {
            double complex point = start + x * affine.across;
            double column = creal (point), row = cimag (point);
            if (column >= 0 && column < raster->width && row >= 0 && row < raster->height)
                memcpy (dp_raster_row (rolled, y) + x * n_channels,
                        dp_raster_row (raster, (int) row) + (gsize) column * n_channels,
                        n_channels);
        }
    }
    return rolled;
}
