#include "embed/tiled/preview.h"

#include "dsp/resample.h"
#include "embed/mask.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* The host is cancelled as the average crop sees it: its weight falls by this share towards the
 * edges, over a rim of this share of each side. */
#define CENTRING 0.65F
#define RIM 0.25
/* The amplitude is this power of the variance that can hide. */
#define MASK_POWER 0.25F
/* Plain ground shows a mark first, and compression leaves little of it there. So it gets only this
 * share of that amplitude, which rises to the whole between these two variances. */
#define PLAIN_SHARE 0.5F
#define PLAIN_FROM 1.1F
#define PLAIN_TO 2.0F
/* In the plain style, rough ground gets this share. */
#define ROUGH_SHARE 0.6F
/* A tile is drawn with this many cells to its shortest wave. */
#define DRAWING_CELLS 9
/* The gain is measured with a mark of this many levels. */
#define PROBE_AMPLITUDE 1.5F

/* Gives the mark's amplitude at a place that can hide this @variance. */
static float
relative_amplitude (float variance, DpTileStyle style)
{
    float rough = CLAMP ((variance - PLAIN_FROM) / (PLAIN_TO - PLAIN_FROM), 0.0F, 1.0F);
    if (style == DP_TILES_PLAIN)
        return 1 - (1 - ROUGH_SHARE) * rough;
    return powf (variance, MASK_POWER) * (PLAIN_SHARE + (1 - PLAIN_SHARE) * rough);
}

static DpPlane *
plan_amplitude (const DpPlane *luma, const DpPlane *opacity, DpTileStyle style)
{
    DpPlane *amplitude = dp_mask_new (luma, NULL, 1);
    gsize area = dp_plane_area (amplitude);
    for (gsize i = 0; i < area; i++)
        amplitude->data[i] = relative_amplitude (amplitude->data[i], style);
    if (opacity) {
        g_autoptr (DpPlane) share =
            dp_plane_resize (opacity, luma->width, luma->height, DP_FILTER_BOX);
        dp_plane_multiply (amplitude, share);
    }

    double power = MAX (dp_dot (amplitude->data, amplitude->data, area), 1);
    dp_plane_scale (amplitude, (float) sqrt ((double) area / power));
    return amplitude;
}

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
    preview->amplitude = plan_amplitude (preview->luma, opacity, style);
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

/* Multiplies @plane by the repeated tile of @values, whose variance is their mean square. */
static void
modulate (const DpPreview *preview, const float *values, DpPlane *plane)
{
    const DpTilePattern *pattern = preview->pattern;
    g_autoptr (DpTransform) tile = dp_transform_new_tile (DRAWING_CELLS * pattern->outer);
    float scale = 0.5F / sqrtf (pattern->n_waves);
    dp_transform_clear (tile);
    for (int i = 0; i < pattern->n_waves; i++)
        dp_transform_set (tile, pattern->waves[i].x, pattern->waves[i].y,
                          scale * (values[2 * i] + I * values[2 * i + 1]));
    dp_transform_inverse (tile);

    int side = tile->plane->width;
    DpAffine tiles = dp_tile_map_on (&preview->map, plane);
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
    modulate (preview, values, change);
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
