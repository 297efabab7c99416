#include "mark/tiled/fold.h"

#include "dsp/clones.h"
#include "dsp/resample.h"

#include <math.h>

/* Cycles per sample of the shortest wave, at the size that a picture is folded at. */
#define FOLDING_FREQUENCY 0.36
/* Cells to the shortest wave: of the tile, and of the map of its response. */
#define TILE_CELLS 6.0
#define RESPONSE_CELLS 1.2
/* This share of the mean response is added everywhere, so that gaps do not amplify noise. */
#define LEAST_RESPONSE 0.5F

DpPassband
dp_fold_prepare (DpDetail *detail, const DpPlane *luma, const DpTilePattern *pattern,
                 const DpTileMap *map)
{
    double frequency = pattern->outer / dp_tile_map_side (map, luma);
    g_autoptr (DpPlane) small = dp_plane_shrink (luma, frequency / FOLDING_FREQUENCY);
    double side = dp_tile_map_side (map, small);
    DpPassband band = {pattern->inner / side, pattern->outer / side,
                       dp_tile_map_angle (map, small)};
    dp_detail_init (detail, small, &band);
    return band;
}

static float
mean (const DpPlane *plane)
{
    double sum = 0;
    for (gsize i = 0; i < dp_plane_area (plane); i++)
        sum += plane->data[i];
    return (float) (sum / (double) dp_plane_area (plane));
}

/* Gives @response, plus a floor, with each row stretched to @side cells. */
static DpPlane *
widen (const DpPlane *response, int side)
{
    int cells = response->width;
    float least = LEAST_RESPONSE * mean (response) + 1e-9F, step = (float) cells / side;
    DpPlane *wide = dp_plane_new (side, cells);

    for (int row = 0; row < cells; row++) {
        const float *line = dp_plane_row (response, row);
        for (int u = 0; u < side; u++) {
            int i = (int) (u * step), next = i + 1 < cells ? i + 1 : 0;
            dp_plane_row (wide, row)[u] = least + line[i] + (u * step - i) * (line[next] - line[i]);
        }
    }
    return wide;
}

/* Adds @sum over @response, which is coarser, to @tile. */
DP_CLONED static void
add_ratio (DpPlane *tile, const DpPlane *sum, const DpPlane *response)
{
    int side = tile->width, cells = response->width;
    g_autoptr (DpPlane) wide = widen (response, side);

    for (int v = 0; v < side; v++) {
        int row = v * cells / side;
        float share = (float) (v * cells - row * side) / side, *ratios = dp_plane_row (tile, v);
        const float *upper = dp_plane_row (wide, row),
                    *lower = dp_plane_row (wide, (row + 1) % cells);
        const float *sums = dp_plane_row (sum, v);
#pragma omp simd
        for (int u = 0; u < side; u++)
            ratios[u] += sums[u] / (upper[u] + share * (lower[u] - upper[u]));
    }
}

/* What sharing a sample between two cells leaves of a wave. */
static double
sharing_gain (int cycles, int side)
{
    double x = G_PI * cycles / side;
    return cycles ? pow (sin (x) / x, 2) : 1;
}

float *
dp_fold_detail (const DpDetail *detail, const DpTilePattern *pattern, const DpTileMap *map)
{
    g_autoptr (DpTransform) tile = dp_transform_new_tile (TILE_CELLS * pattern->outer);
    int side = tile->plane->width, cells = (int) (RESPONSE_CELLS * pattern->outer);
    DpPlane *sums[DP_TILE_N_DIRECTIONS], *responses[DP_TILE_N_DIRECTIONS];
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        sums[i] = dp_plane_new (side, side);
        responses[i] = dp_plane_new (cells, cells);
    }
    dp_tile_map_stack_all (map, detail->weighted, sums);
    dp_tile_map_stack_all (map, detail->response, responses);

    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        add_ratio (tile->plane, sums[i], responses[i]);
        dp_plane_free (sums[i]);
        dp_plane_free (responses[i]);
    }
    dp_transform_forward (tile);

    float *values = g_new (float, dp_tile_n_values (pattern));
    double scale = detail->level * 2 * sqrt (pattern->n_waves) / (cells * cells);
    for (int i = 0; i < pattern->n_waves; i++) {
        DpWave wave = pattern->waves[i];
        double complex value = dp_transform_get (tile, wave.x, wave.y) * scale /
                               (sharing_gain (wave.x, side) * sharing_gain (wave.y, side));
        values[2 * i] = (float) creal (value);
        values[2 * i + 1] = (float) cimag (value);
    }
    return values;
}
