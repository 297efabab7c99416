#include "extract/tiled/location.h"

#include "extract/lattice/tiling.h"

#include <math.h>

#define N_PROBES 12
/* A mark that is seen in this share of an area is taken to fill it. */
#define LEAST_WHOLE_SHARE 0.8
/* The least that is worth a word. */
#define LEAST_DEGREES 0.15
#define LEAST_STRETCH 1.015
#define LEAST_OFFSET 0.03 /* in tiles */
#define LEAST_BEND 0.003

/* Gives the map from the picture's pixels to the points of the location's area. */
static DpAffine
map_pixels (const DpTileLocation *location)
{
    const DpArea *area = &location->area;
    DpAffine points = dp_geometry_points (&location->geometry, area->width, area->height);
    points.origin = dp_map_affine (-area->left - I * area->top, &points);
    return points;
}

double
dp_location_side (const DpTileLocation *location)
{
    DpAffine lags = dp_geometry_lags (&location->geometry, dp_region_middle (&location->region));
    return sqrt (fabs (dp_cross (lags.across, lags.down))) / creal (map_pixels (location).across);
}

double
dp_location_cover (const DpTileLocation *location, const DpArea *area)
{
    DpAffine points = map_pixels (location), inverse = dp_affine_invert (&location->region);
    int count = 0;
    for (int y = 0; y < N_PROBES; y++)
        for (int x = 0; x < N_PROBES; x++) {
            double complex point =
                dp_map_affine (area->left + (x + 0.5) * area->width / N_PROBES +
                                   I * (area->top + (y + 0.5) * area->height / N_PROBES),
                               &points);
            count += dp_geometry_shows (&location->geometry, point) &&
                     dp_region_holds (&inverse, dp_geometry_place (&location->geometry, point));
        }
    return (double) count / (N_PROBES * N_PROBES);
}

DpArea
dp_location_window (const DpTileLocation *location, double complex low, double complex high)
{
    DpAffine points = map_pixels (location), pixels = dp_affine_invert (&points);
    double complex first = dp_map_affine (low, &pixels), last = dp_map_affine (high, &pixels);
    int left = (int) lround (creal (first) + 0.5), top = (int) lround (cimag (first) + 0.5);
    return (DpArea){left, top, (int) lround (creal (last) + 0.5) - left,
                    (int) lround (cimag (last) + 0.5) - top};
}

DpArea
dp_location_bounds (const DpTileLocation *location)
{
    DpBounds bounds;
    if (dp_region_bound (&location->region, &location->geometry, NULL, &bounds) == 0)
        return location->area;
    return dp_location_window (location, bounds.left + I * bounds.top,
                               bounds.right + I * bounds.bottom);
}

void
dp_location_fit (DpTileLocation *location, const DpPlane *detail, const DpTilePattern *pattern,
                 const float *values)
{
    int side =
        dp_tiling_choose_side (detail, &location->geometry, dp_region_middle (&location->region));
    side = MAX (side, 8 * (int) ceil ((pattern->outer + 1) / 4));
    g_autoptr (DpTransform) tile = dp_transform_new (side, side);
    dp_transform_clear (tile);
    for (int i = 0; i < pattern->n_waves; i++)
        dp_transform_set (tile, pattern->waves[i].x, pattern->waves[i].y,
                          values[2 * i] + I * values[2 * i + 1]);
    dp_transform_inverse (tile);

    DpRegion whole = dp_region_whole (&location->geometry);
    g_auto (DpTiling) tiling;
    dp_tiling_init (&tiling, detail, &location->geometry, side, &location->region,
                    cabs (whole.across) / 2 + cabs (whole.down) / 2);
    dp_tiling_compare_with (&tiling, tile->plane);
    /* The second fit knows the mark's strength better. */
    for (int round = 0; round < 2; round++)
        dp_tiling_fit_region (&tiling, &location->region);
    if (dp_location_cover (location, &location->area) >= LEAST_WHOLE_SHARE)
        location->region = whole;
}

static void
add_figure (GPtrArray *words, const char *before, const char *format, double figure,
            const char *after)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, format, figure);
    g_ptr_array_add (words, g_strconcat (before, number, after, NULL));
}

void
dp_location_describe (const DpTileLocation *location, DpTilePose pose, GPtrArray *words)
{
    const DpGeometry *geometry = &location->geometry;
    DpAffine lags = dp_geometry_lags (geometry, dp_region_middle (&location->region));
    /* A small part shows little of a bend, and measures it badly. */
    double share = dp_location_cover (location, &location->area);
    gboolean mirrored = dp_cross (lags.across, lags.down) < 0;
    double angle =
        mirrored ? G_PI - carg (lags.across + I * lags.down) : carg (lags.across - I * lags.down);
    double degrees = remainder ((angle - pose.angle) * 180 / G_PI, 360);
    if (fabs (degrees) >= LEAST_DEGREES)
        add_figure (words, "turned ", "%.1f", degrees, " degrees");
    if (mirrored)
        g_ptr_array_add (words, g_strdup ("mirrored"));
    if (dp_affine_stretch (&lags) >= LEAST_STRETCH)
        add_figure (words, "stretched ", "%.2f", dp_affine_stretch (&lags), "");
    if (cabs (geometry->terms[DP_TILT]) * share >= LEAST_BEND)
        g_ptr_array_add (words, g_strdup ("perspective"));
    if (fabs (creal (geometry->terms[DP_LENS])) * share * share >= LEAST_BEND)
        g_ptr_array_add (words, g_strdup ("lens"));
}

gboolean
dp_location_is_off_centre (const DpTileLocation *location)
{
    double complex centre = location->geometry.centre;
    return cabs (location->geometry.terms[DP_TILT]) < LEAST_BEND &&
           hypot (remainder (creal (centre), 1), remainder (cimag (centre), 1)) >= LEAST_OFFSET;
}
