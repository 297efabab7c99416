#include "embed/tiled/preview.h"

#include "dsp/resample.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* The host is cancelled as the average crop sees it: its weight falls by this share towards the
 * edges, over a rim of this share of each side. */
#define CENTRING 0.65F
#define RIM 0.25
/* A tile is drawn with this many cells to its shortest wave. */
#define DRAWING_CELLS 9
/* The gain is measured with a mark of this many levels. */
#define PROBE_AMPLITUDE 1.5F

static void
measure_gain (DpPreview *preview)
{
    int count = dp_tile_n_values (preview->pattern);
    g_autofree float *probe = g_new0 (float, count);
    DpStream stream;
    dp_stream_init_public (&stream, 0, "tiled probe", 0);
    for (int i = 0; i < count; i++)
        probe[i] = dp_stream_below (&stream, 2) ? PROBE_AMPLITUDE : -PROBE_AMPLITUDE;

    preview->gain = 1;
    preview->host = dp_preview_measure (preview, preview->luma);
    g_autoptr (DpPlane) probed = dp_preview_try (preview, probe);
    g_autofree float *seen = dp_preview_measure (preview, probed);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (seen[i] - preview->host[i]) / probe[i];
    preview->gain = MAX (sum / count, 0.01);
    for (int i = 0; i < count; i++)
        preview->host[i] /= (float) preview->gain;
}

DpPreview *
dp_preview_new (const DpPlane *luma, const DpPlane *opacity, double scale,
                const DpTilePattern *pattern, const DpTileMap *map, DpTileStyle style)
{
    DpPreview *preview = g_new (DpPreview, 1);
    *preview = (DpPreview){.pattern = pattern, .map = *map, .luma = dp_plane_shrink (luma, scale)};
    preview->amplitude = dp_amplitude_new (preview->luma, opacity, style, &preview->exposure);
    measure_gain (preview);
    return preview;
}

void
dp_preview_free (DpPreview *preview)
{
    if (!preview)
        return;
    dp_plane_free (preview->luma);
    dp_plane_free (preview->amplitude);
    g_free (preview->host);
    g_free (preview);
}

void
dp_tile_modulate (const DpTilePattern *pattern, const DpTileMap *map, const float *values,
                  DpPlane *plane)
{
    g_autoptr (DpTransform) tile = dp_transform_new_tile (DRAWING_CELLS * pattern->outer);
    float scale = 0.5F / sqrtf (pattern->n_waves);
    dp_transform_clear (tile);
    for (int i = 0; i < pattern->n_waves; i++)
        dp_transform_set (tile, pattern->waves[i].x, pattern->waves[i].y,
                          scale * (values[2 * i] + I * values[2 * i + 1]));
    dp_transform_inverse (tile);

    int side = tile->plane->width;
    DpAffine tiles = dp_tile_map_on (map, plane);
    DpAffine cells = {side * tiles.across, side * tiles.down, side * tiles.origin};
    g_autoptr (DpPlane) repeated =
        dp_plane_warp (tile->plane, plane->width, plane->height,
                       &(DpWarp){dp_map_affine, &cells, .beyond = DP_BEYOND_REPEAT});
    dp_plane_multiply (plane, repeated);
}

DpPlane *
dp_preview_draw (const DpPreview *preview, const float *values, int width, int height)
{
    DpPlane *change = width == preview->luma->width && height == preview->luma->height
                          ? dp_plane_copy (preview->amplitude)
                          : dp_plane_resize (preview->amplitude, width, height, DP_FILTER_BILINEAR);
    dp_tile_modulate (preview->pattern, &preview->map, values, change);
    return change;
}

DpPlane *
dp_preview_try (const DpPreview *preview, const float *values)
{
    DpPlane *marked =
        dp_preview_draw (preview, values, preview->luma->width, preview->luma->height);
    const float *host = preview->luma->data;
#pragma omp simd
    for (gsize i = 0; i < dp_plane_area (marked); i++) {
        /* Shrinking overshoots at edges, and that is no change of ours to clip. */
        float level = MIN (host[i] + marked->data[i], MAX (host[i], 255.0F));
        marked->data[i] = MAX (level, MIN (host[i], 0.0F));
    }
    return marked;
}

static float
rim_fade (int i, int n)
{
    return (float) MIN (1, (MIN (i, n - 1 - i) + 0.5) / (RIM * n));
}

static void
favour_centre (DpPlane *plane)
{
    g_autofree float *across = g_new (float, plane->width);
    for (int x = 0; x < plane->width; x++)
        across[x] = CENTRING * rim_fade (x, plane->width);
    for (int y = 0; y < plane->height; y++) {
        float down = rim_fade (y, plane->height), *row = dp_plane_row (plane, y);
#pragma omp simd
        for (int x = 0; x < plane->width; x++)
            row[x] *= 1 - CENTRING + across[x] * down;
    }
}

float *
dp_preview_measure (const DpPreview *preview, const DpPlane *luma)
{
    g_auto (DpDetail) detail;
    dp_fold_prepare (&detail, luma, preview->pattern, &preview->map);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        favour_centre (detail.weighted[i]);
        favour_centre (detail.response[i]);
    }
    float *values = dp_fold_detail (&detail, preview->pattern, &preview->map);
    for (int i = 0; i < dp_tile_n_values (preview->pattern); i++)
        values[i] /= (float) preview->gain;
    return values;
}
