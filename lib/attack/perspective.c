/* A view from an angle, as torchvision's RandomPerspective makes it: the canvas keeps its size,
 * each corner moves inward, and what that uncovers is black. */
#include "attack/step.h"
#include "dsp/homography.h"

#include <math.h>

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
    } while (!dp_corners_are_convex (corners));
}

typedef struct {
    DpHomography map; /* of the unit square */
    int width, height;
} View;

static double complex
map_back (double complex point, gconstpointer data)
{
    const View *view = data;
    const DpHomography *map = &view->map;
    double complex shown = (creal (point) + 0.5) / view->width +
                           I * (cimag (point) + 0.5) / view->height - map->origin;
    double complex across = map->across - map->g * shown, down = map->down - map->h * shown;
    double area = dp_cross (across, down);

    if (area <= 0) /* past the horizon */
        return INFINITY;
    return dp_cross (shown, down) / area * view->width - 0.5 +
           I * (dp_cross (across, shown) / area * view->height - 0.5);
}

static void
mix_tilted (const DpRaster *from, const DpRaster *to, const DpStep *step)
{
    double complex corners[4];

    draw_corners (step, corners);
    View view = {dp_homography_of_corners (corners), to->width, to->height};
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);

    dp_samples_warp (&in, &out, &(DpWarp){map_back, &view, DP_BEYOND_FILL, 0, DP_WARP_ROBIDOUX});
}

DpRaster *
dp_step_perspective (const DpRaster *raster, const DpStep *step, GError **error)
{
    if (step->value == 0)
        return dp_raster_ref (raster);
    return dp_step_mix (raster, step, mix_tilted, raster->width, raster->height, error);
}
