#include "embed/tiled/preview.h"

#include "dsp/resample.h"
#include "embed/mask.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* The host is cancelled as the average crop sees it, not as the whole picture has it. */
#define CENTRING 0.65
/* The amplitude is this power of the variance that can hide. */
#define MASK_POWER 0.25F
/* Plain ground shows a mark first, and compression leaves little of it there. So it gets only this
 * share of that amplitude, which rises to the whole between these two variances. */
#define PLAIN_SHARE 0.5F
#define PLAIN_FROM 1.1F
#define PLAIN_TO 2.0F
/* In the plain style, the share that rough ground gets. */
#define ROUGH_SHARE 0.6F
/* In levels, of the mark that the gain is measured with. */
#define PROBE_AMPLITUDE 1.5F

/* From the @variance that can hide. */
static float
relative_amplitude (float variance, DpTileStyle style)
{
    float rough = CLAMP ((variance - PLAIN_FROM) / (PLAIN_TO - PLAIN_FROM), 0.0F, 1.0F);
    if (style == DP_TILES_PLAIN)
        return 1 - (1 - ROUGH_SHARE) * rough;
    return powf (variance, MASK_POWER) * (PLAIN_SHARE + (1 - PLAIN_SHARE) * rough);
}

/* What transparency leaves of a change. */
static void
allow_for_opacity (DpPlane *amplitude, const DpPlane *opacity)
{
    g_autoptr (DpPlane) share =
        dp_plane_resize (opacity, amplitude->width, amplitude->height, DP_FILTER_BOX);
    dp_plane_multiply (amplitude, share);
}

static DpPlane *
plan_amplitude (const DpPlane *luma, const DpPlane *opacity, DpTileStyle style)
{
    DpPlane *amplitude = dp_mask_new (luma, NULL);
    gsize area = dp_plane_area (amplitude);
    for (gsize i = 0; i < area; i++)
        amplitude->data[i] = relative_amplitude (amplitude->data[i], style);
    if (opacity)
        allow_for_opacity (amplitude, opacity);

    double power = MAX (dp_dot (amplitude->data, amplitude->data, area), 1);
    float scale = (float) sqrt ((double) area / power);
    for (gsize i = 0; i < area; i++)
        amplitude->data[i] *= scale;
    return amplitude;
}

static void
measure_gain (DpPreview *preview)
{
    int count = dp_tile_n_values (preview->pattern);
    g_autofree float *probe = g_new (float, count);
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
    *preview = (DpPreview){.pattern = pattern, .map = *map, .luma = dp_fold_shrink (luma, scale)};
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

DpPlane *
dp_preview_draw (const DpPreview *preview, const float *values, int width, int height)
{
    DpPlane *change = width == preview->luma->width && height == preview->luma->height
                          ? dp_plane_copy (preview->amplitude)
                          : dp_plane_resize (preview->amplitude, width, height, DP_FILTER_BILINEAR);
    dp_tile_map_modulate (&preview->map, preview->pattern, values, change);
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

float *
dp_preview_measure (const DpPreview *preview, const DpPlane *luma)
{
    float *values = dp_fold (luma, preview->pattern, &preview->map, CENTRING);
    for (int i = 0; i < dp_tile_n_values (preview->pattern); i++)
        values[i] /= (float) preview->gain;
    return values;
}
