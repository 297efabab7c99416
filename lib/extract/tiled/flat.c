#include "extract/tiled/flat.h"

#include <math.h>

#define LEAST_SIDE 32
/* A larger region is cut down around its middle. */
#define MOST_SAMPLES 5e6
/* The mask is worked out at one in this many samples a side. */
#define MASK_STEP 6

static DpPlane *
draw_mask (const DpFlat *flat, int width, int height)
{
    const DpGeometry *geometry = &flat->location.geometry;
    g_autoptr (DpPlane) small = dp_plane_new (width / MASK_STEP, height / MASK_STEP);
    DpAffine places = dp_tile_map_on (&flat->map, small);
    DpAffine inverse = dp_affine_invert (&flat->location.region);
    for (int y = 0; y < small->height; y++)
        for (int x = 0; x < small->width; x++) {
            double complex place = dp_map_affine (x + I * y, &places);
            dp_plane_row (small, y)[x] =
                (float) (dp_region_holds (&inverse, place) &&
                         dp_geometry_shows (geometry, dp_geometry_point (geometry, place)));
        }
    return dp_plane_resize (small, width, height, DP_FILTER_BILINEAR);
}

gboolean
dp_flat_init (DpFlat *flat, const DpTileLocation *location, double outer)
{
    const DpRegion *region = &location->region;
    double side = DP_FLAT_WAVE * outer;
    double complex step = region->across / cabs (region->across) / side;
    DpAffine frame = {step, I * step, 0}, samples = dp_affine_invert (&frame);
    DpBounds bounds;
    *flat = (DpFlat){.location = *location};
    if (dp_region_bound (region, &location->geometry, &samples, &bounds) == 0)
        return FALSE;
    double complex size = bounds.right - bounds.left + I * (bounds.bottom - bounds.top);
    double complex middle = bounds.left + I * bounds.top + size / 2;
    size *= fmin (sqrt (MOST_SAMPLES / (creal (size) * cimag (size))), 1);
    if (!(creal (size) >= LEAST_SIDE && cimag (size) >= LEAST_SIDE))
        return FALSE;

    int width = (int) creal (size), height = (int) cimag (size);
    flat->map = (DpTileMap){width * step, height * I * step, middle * step};
    flat->mask = draw_mask (flat, width, height);
    flat->places = dp_tile_map_on (&flat->map, flat->mask);
    DpAffine lags = dp_geometry_lags (&location->geometry, dp_region_middle (region));
    flat->scale = side / dp_location_side (location) * sqrt (dp_affine_stretch (&lags));
    return TRUE;
}

void
dp_flat_clear (DpFlat *flat)
{
    dp_plane_free (flat->mask);
}

DpPlane *
dp_flat_straighten (const DpFlat *flat, const DpPlane *plane)
{
    g_autoptr (DpPlane) small =
        dp_plane_shrink (plane, flat->scale * flat->location.area.width / plane->width);
    DpPlane *straight = dp_plane_new (flat->mask->width, flat->mask->height);
    DpSamples from = dp_plane_samples (small);
    dp_geometry_sample (&flat->location.geometry, &from, &flat->places,
                        (DpWarp){.beyond = DP_BEYOND_EDGE}, straight);
    return straight;
}

typedef struct {
    const DpGeometry *geometry;
    DpAffine points, samples;
} Bending;

static double complex
map_pixel (double complex pixel, gconstpointer data)
{
    const Bending *bending = data;
    double complex place =
        dp_geometry_place (bending->geometry, dp_map_affine (pixel, &bending->points));
    return dp_map_affine (place, &bending->samples);
}

DpPlane *
dp_flat_bend (const DpFlat *flat, const DpPlane *straight)
{
    const DpArea *area = &flat->location.area;
    const DpGeometry *geometry = &flat->location.geometry;
    Bending bending = {geometry, dp_geometry_points (geometry, area->width, area->height),
                       dp_affine_invert (&flat->places)};
    return dp_plane_warp (straight, area->width, area->height,
                          &(DpWarp){map_pixel, &bending, .beyond = DP_BEYOND_FILL});
}
