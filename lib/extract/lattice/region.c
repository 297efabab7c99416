#include "extract/lattice/region.h"

#include <math.h>

#define N_ANGLES 20
/* Votes are counted in at most this many cells a side. */
#define MOST_CELLS 40
/* The picture is probed at this many points a side. */
#define N_PROBES 65

void
dp_bounds_add (DpBounds *bounds, double complex point)
{
    *bounds = (DpBounds){MIN (bounds->left, creal (point)), MIN (bounds->top, cimag (point)),
                         MAX (bounds->right, creal (point)), MAX (bounds->bottom, cimag (point))};
}

/* Kadane's algorithm: finds the cells with the largest sum, and returns it. */
static float
find_best_cells (const DpPlane *cells, DpArea *best)
{
    float most = 0;
    for (int top = 0; top < cells->height; top++) {
        float columns[MOST_CELLS + 1] = {0};
        for (int bottom = top; bottom < cells->height; bottom++) {
            const float *row = dp_plane_row (cells, bottom);
            float sum = 0;
            for (int x = 0, left = 0; x < cells->width; x++) {
                columns[x] += row[x];
                left = sum > 0 ? left : x;
                sum = MAX (sum, 0) + columns[x];
                if (sum > most) {
                    most = sum;
                    *best = (DpArea){left, top, x + 1 - left, bottom + 1 - top};
                }
            }
        }
    }
    return most;
}

/* Fits a rectangle whose sides lie along @way, and returns its evidence. */
static float
fit_along (const DpVote *votes, gsize n_votes, double spacing, double complex way, DpRegion *region)
{
    DpBounds bounds = DP_NO_BOUNDS;
    for (gsize i = 0; i < n_votes; i++)
        dp_bounds_add (&bounds, votes[i].place * conj (way));
    double width = bounds.right - bounds.left, height = bounds.bottom - bounds.top;
    double step = MAX (spacing, MAX (width, height) / (MOST_CELLS - 1));
    double complex corner = bounds.left - step / 2 + I * (bounds.top - step / 2);
    g_autoptr (DpPlane) cells = dp_plane_new ((int) (width / step) + 2, (int) (height / step) + 2);
    for (gsize i = 0; i < n_votes; i++) {
        double complex at = (votes[i].place * conj (way) - corner) / step;
        dp_plane_row (cells, (int) cimag (at))[(int) creal (at)] += votes[i].evidence;
    }

    DpArea best = {0};
    float evidence = find_best_cells (cells, &best);
    *region = (DpRegion){way * step * best.width, way * step * I * best.height,
                         way * (corner + step * (best.left + I * best.top))};
    return evidence;
}

gboolean
dp_region_fit (const DpVote *votes, gsize n_votes, double spacing, DpRegion *region)
{
    float most = 0;
    for (int i = 0; i < N_ANGLES && n_votes > 0; i++) {
        DpRegion fitted;
        float evidence =
            fit_along (votes, n_votes, spacing, cexp (I * G_PI_2 * i / N_ANGLES), &fitted);
        if (evidence > most) {
            most = evidence;
            *region = fitted;
        }
    }
    return most > 0;
}

DpRegion
dp_region_around (const DpGeometry *geometry, double complex low, double complex high)
{
    DpAffine tangent = dp_geometry_tangent (geometry, (low + high) / 2);
    DpAffine inverse = dp_affine_invert (&tangent);
    DpBounds bounds = DP_NO_BOUNDS;
    for (int y = 0; y <= 2; y++)
        for (int x = 0; x <= 2; x++) {
            double complex point =
                low + x * creal (high - low) / 2 + I * y * cimag (high - low) / 2;
            dp_bounds_add (&bounds, dp_map_affine (dp_geometry_place (geometry, point), &inverse));
        }
    DpAffine box = {bounds.right - bounds.left, I * (bounds.bottom - bounds.top),
                    bounds.left + I * bounds.top};
    return dp_affine_chain (&box, &tangent);
}

DpRegion
dp_region_whole (const DpGeometry *geometry)
{
    return dp_region_around (geometry, -0.501 * geometry->extent, 0.501 * geometry->extent);
}

DpRegion
dp_region_widen (const DpRegion *region, double margin)
{
    double complex across = margin * region->across / cabs (region->across);
    double complex down = margin * region->down / cabs (region->down);
    return (DpRegion){region->across + 2 * across, region->down + 2 * down,
                      region->origin - across - down};
}

double
dp_region_bound (const DpRegion *region, const DpGeometry *geometry, const DpAffine *map,
                 DpBounds *bounds)
{
    DpAffine inverse = dp_affine_invert (region);
    double complex step = geometry->extent / (N_PROBES - 1);
    int count = 0;
    *bounds = DP_NO_BOUNDS;
    for (int y = 0; y < N_PROBES; y++)
        for (int x = 0; x < N_PROBES; x++) {
            double complex point = x * creal (step) + I * y * cimag (step) - geometry->extent / 2;
            double complex place = dp_geometry_place (geometry, point);
            if (!dp_region_holds (&inverse, place))
                continue;
            dp_bounds_add (bounds, map ? dp_map_affine (place, map) : point);
            count++;
        }
    return (double) count / (N_PROBES * N_PROBES);
}
