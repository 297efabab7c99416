/* A view from an angle, as torchvision's RandomPerspective makes it: the canvas keeps its size,
 * each corner moves inward, and what that uncovers is black. */
#include "attack/step.h"
#include "dsp/warp.h"

#include <math.h>

static double
cross (double complex a, double complex b)
{
    return cimag (conj (a) * b);
}

static gboolean
is_convex (const double complex corners[4])
{
    for (int i = 0; i < 4; i++)
        if (cross (corners[(i + 1) % 4] - corners[i], corners[(i + 2) % 4] - corners[i]) <= 0)
            return FALSE;
    return TRUE;
}

/* Draws the corners' places in the unit square, clockwise from the top left. No view gives a
 * shape with a dent, so such a one is drawn again. */
static void
draw_corners (const DpStep *step, double complex corners[4])
{
    do {
        for (int i = 0; i < 4; i++) {
            double x = step->value / 2 * dp_stream_uniform (step->stream);
            double y = step->value / 2 * dp_stream_uniform (step->stream);
            corners[i] = (i == 1 || i == 2 ? 1 - x : x) + I * (i >= 2 ? 1 - y : y);
        }
    } while (!is_convex (corners));
}

/* The point (u, v) of the unit square shows at origin + (u across + v down) / (1 + u g + v h). */
typedef struct {
    double complex origin, across, down;
    double g, h;
    int width, height;
} Homography;

static double complex
map_back (double complex point, gconstpointer data)
{
    const Homography *map = data;
    double complex shown =
        (creal (point) + 0.5) / map->width + I * (cimag (point) + 0.5) / map->height - map->origin;
    double complex across = map->across - map->g * shown, down = map->down - map->h * shown;
    double area = cross (across, down);

    if (area <= 0) /* past the horizon */
        return INFINITY;
    return cross (shown, down) / area * map->width - 0.5 +
           I * (cross (across, shown) / area * map->height - 0.5);
}

static void
mix_tilted (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    double complex at[4];

    draw_corners (step, at);
    double complex skew = at[0] - at[1] + at[2] - at[3];
    double area = cross (at[1] - at[2], at[3] - at[2]);
    double g = cross (skew, at[3] - at[2]) / area, h = cross (at[1] - at[2], skew) / area;
    Homography map = {
        at[0], (at[1] - at[0]) * (1 + g), (at[3] - at[0]) * (1 + h), g, h, to->width, to->height};
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);

    dp_samples_warp (&in, &out, &(DpWarp){map_back, &map, DP_BEYOND_FILL, 0, DP_WARP_ROBIDOUX});
}

DpRaster *
dp_step_perspective (const DpRaster *raster, const DpStep *step, GError **error)
{
    if (step->value == 0)
        return dp_raster_ref (raster);
    return dp_step_mix (raster, step, mix_tilted, raster->width, raster->height, error);
}
