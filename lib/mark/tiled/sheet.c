#include "mark/tiled/sheet.h"

#include "dsp/resample.h"
#include "mark/mask.h"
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
relative_amplitude (float variance, DpSheetStyle style)
{
    float rough = CLAMP ((variance - PLAIN_FROM) / (PLAIN_TO - PLAIN_FROM), 0.0F, 1.0F);
    if (style == DP_SHEET_PLAIN)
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
plan_amplitude (const DpPlane *luma, const DpPlane *opacity, DpSheetStyle style)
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
measure_gain (DpSheet *sheet)
{
    int count = dp_tile_n_values (sheet->pattern);
    g_autofree float *probe = g_new (float, count);
    DpStream stream;
    dp_stream_init_public (&stream, 0, "tiled probe", 0);
    for (int i = 0; i < count; i++)
        probe[i] = dp_stream_below (&stream, 2) ? PROBE_AMPLITUDE : -PROBE_AMPLITUDE;

    sheet->gain = 1;
    sheet->host = dp_sheet_measure (sheet, sheet->luma);
    g_autoptr (DpPlane) probed = dp_sheet_try (sheet, probe);
    g_autofree float *seen = dp_sheet_measure (sheet, probed);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (seen[i] - sheet->host[i]) / probe[i];
    sheet->gain = MAX (sum / count, 0.01);
    for (int i = 0; i < count; i++)
        sheet->host[i] /= (float) sheet->gain;
}

DpSheet *
dp_sheet_new (const DpPlane *luma, const DpPlane *opacity, double scale,
              const DpTilePattern *pattern, const DpTileMap *map, DpSheetStyle style)
{
    DpSheet *sheet = g_new (DpSheet, 1);
    *sheet = (DpSheet){.pattern = pattern, .map = *map, .luma = dp_fold_shrink (luma, scale)};
    sheet->amplitude = plan_amplitude (sheet->luma, opacity, style);
    measure_gain (sheet);
    return sheet;
}

void
dp_sheet_free (DpSheet *sheet)
{
    if (!sheet)
        return;
    dp_plane_free (sheet->luma);
    dp_plane_free (sheet->amplitude);
    g_free (sheet->host);
    g_free (sheet);
}

DpPlane *
dp_sheet_draw (const DpSheet *sheet, const float *values, int width, int height)
{
    DpPlane *change = width == sheet->luma->width && height == sheet->luma->height
                          ? dp_plane_copy (sheet->amplitude)
                          : dp_plane_resize (sheet->amplitude, width, height, DP_FILTER_BILINEAR);
    dp_tile_map_modulate (&sheet->map, sheet->pattern, values, change);
    return change;
}

DpPlane *
dp_sheet_try (const DpSheet *sheet, const float *values)
{
    DpPlane *marked = dp_sheet_draw (sheet, values, sheet->luma->width, sheet->luma->height);
    const float *host = sheet->luma->data;
#pragma omp simd
    for (gsize i = 0; i < dp_plane_area (marked); i++) {
        /* Shrinking overshoots at edges, and that is no change of ours to clip. */
        float level = MIN (host[i] + marked->data[i], MAX (host[i], 255.0F));
        marked->data[i] = MAX (level, MIN (host[i], 0.0F));
    }
    return marked;
}

float *
dp_sheet_measure (const DpSheet *sheet, const DpPlane *luma)
{
    float *values = dp_fold (luma, sheet->pattern, &sheet->map, CENTRING);
    for (int i = 0; i < dp_tile_n_values (sheet->pattern); i++)
        values[i] /= (float) sheet->gain;
    return values;
}
