#include "extract/lattice/geometry.h"

#include <math.h>

#define UNBENDING_ROUNDS 4
/* Places at or past the horizon are given this nearness, which puts them far outside. */
#define LEAST_DEPTH 0.05

DpGeometry
dp_geometry_of_map (const DpTileMap *map, const DpArea *area)
{
    double complex extent =
        2.0 * (area->width + I * area->height) / MAX (area->width, area->height);
    return (DpGeometry){
        extent, {map->across / creal (extent), map->down / cimag (extent)}, map->centre};
}

DpAffine
dp_geometry_points (const DpGeometry *geometry, int width, int height)
{
    double complex across = creal (geometry->extent) / width;
    double complex down = I * cimag (geometry->extent) / height;
    return (DpAffine){across, down, (across + down - geometry->extent) / 2};
}

static double complex
bend (const DpGeometry *geometry, double complex z)
{
    const double complex *terms = geometry->terms + DP_LENS;
    double complex square = z * z, cube = square * z;
    return z + dp_inner (z, z) * (terms[0] * z + terms[1] * conj (z) + terms[2]) +
           terms[3] * square + terms[4] * conj (square) + terms[5] * cube + terms[6] * conj (cube);
}

static DpAffine
affine_part (const DpGeometry *geometry)
{
    return (DpAffine){geometry->terms[DP_ACROSS], geometry->terms[DP_DOWN], geometry->centre};
}

double complex
dp_geometry_place (const DpGeometry *geometry, double complex point)
{
    DpAffine affine = affine_part (geometry);
    double complex bent = bend (geometry, point);
    return dp_map_affine (bent / MAX (1 + dp_inner (geometry->terms[DP_TILT], bent), LEAST_DEPTH),
                          &affine);
}

/* Undoes the depth and the bend of a point that is @flat. */
static double complex
unflatten (const DpGeometry *geometry, double complex flat)
{
    double complex bent = flat / MAX (1 - dp_inner (geometry->terms[DP_TILT], flat), LEAST_DEPTH);
    double complex point = bent;
    for (int round = 0; round < UNBENDING_ROUNDS; round++) {
        double complex error = bend (geometry, point) - bent;
        if (dp_inner (error, error) < 1e-10)
            break;
        double slope = 1 + 2.6 * creal (geometry->terms[DP_LENS]) * dp_inner (point, point);
        point -= error / MAX (slope, 0.5);
    }
    return point;
}

double complex
dp_geometry_point (const DpGeometry *geometry, double complex place)
{
    DpAffine affine = affine_part (geometry), inverse = dp_affine_invert (&affine);
    return unflatten (geometry, dp_map_affine (place, &inverse));
}

DpAffine
dp_geometry_tangent (const DpGeometry *geometry, double complex point)
{
    const double step = 1e-5;
    double complex place = dp_geometry_place (geometry, point);
    DpAffine tangent = {(dp_geometry_place (geometry, point + step) - place) / step,
                        (dp_geometry_place (geometry, point + I * step) - place) / step, 0};
    tangent.origin = place - dp_map_affine (point, &tangent);
    return tangent;
}

DpAffine
dp_geometry_lags (const DpGeometry *geometry, double complex place)
{
    DpAffine tangent = dp_geometry_tangent (geometry, dp_geometry_point (geometry, place));
    return dp_affine_invert (&tangent);
}

gboolean
dp_geometry_shows (const DpGeometry *geometry, double complex point)
{
    return 2 * fabs (creal (point)) <= creal (geometry->extent) &&
           2 * fabs (cimag (point)) <= cimag (geometry->extent);
}

void
dp_geometry_rename (DpGeometry *geometry, const DpAffine *change)
{
    DpAffine old = affine_part (geometry), renamed = dp_affine_chain (&old, change);
    geometry->terms[DP_ACROSS] = renamed.across;
    geometry->terms[DP_DOWN] = renamed.down;
    geometry->centre = renamed.origin;
}

void
dp_geometry_nudge (DpGeometry *geometry, int parameter, double amount)
{
    geometry->terms[parameter / 2] += parameter % 2 ? I * amount : amount;
}

typedef struct {
    const DpGeometry *geometry;
    DpAffine to_flat, to_samples;
} Sampling;

static double complex
map_sample (double complex sample, gconstpointer data)
{
    const Sampling *sampling = data;
    double complex point =
        unflatten (sampling->geometry, dp_map_affine (sample, &sampling->to_flat));
    return dp_map_affine (point, &sampling->to_samples);
}

void
dp_geometry_sample (const DpGeometry *geometry, const DpSamples *picture, const DpAffine *places,
                    DpWarp warp, const DpPlane *to)
{
    DpAffine affine = affine_part (geometry), inverse = dp_affine_invert (&affine);
    DpAffine points = dp_geometry_points (geometry, picture->width, picture->height);
    Sampling sampling = {geometry, dp_affine_chain (places, &inverse), dp_affine_invert (&points)};
    DpSamples into = dp_plane_samples (to);
    warp.mapping = map_sample;
    warp.data = &sampling;
    dp_samples_warp (picture, &into, &warp);
}
