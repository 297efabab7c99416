#include "mark/tiled/fold.h"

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

/* Adds @sum over @response, which is coarser, to @tile. */
static void
add_ratio (DpPlane *tile, const DpPlane *sum, const DpPlane *response)
{
    int side = tile->width, cells = response->width;
    float least = LEAST_RESPONSE * mean (response) + 1e-9F, step = (float) cells / side;
    g_autofree float *line = g_new0 (float, cells + 1);

    for (int v = 0; v < side; v++) {
        int row = v * cells / side;
        const float *upper = dp_plane_row (response, row);
        const float *lower = dp_plane_row (response, (row + 1) % cells);
        for (int i = 0; i < cells; i++)
            line[i] = least + upper[i] + (v * step - row) * (lower[i] - upper[i]);
        line[cells] = line[0];
        for (int u = 0; u < side; u++) {
            int i = (int) (u * step);
            float local = line[i] + (u * step - i) * (line[i + 1] - line[i]);
            dp_plane_row (tile, v)[u] += dp_plane_row (sum, v)[u] / local;
        }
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
