#include "mark/grid/probe.h"

#include "base/stream.h"
#include "dsp/fourier.h"
#include "dsp/resample.h"
#include "image/painter.h"
#include "mark/grid/frame.h"

#include <math.h>

/* About 45 dB, between a faint mark and a strong one. */
#define PROBE_MSE 2.0
#define BOLD_PROBE_MSE 4.0

/* Colour hardly matters to a mark, so unless there is transparency the chains run on luma alone. */
struct DpProbe {
    DpPlane *luma;
    DpImage *image;
};

static void
scale_to (DpPlane *plane, double mse)
{
    gsize area = dp_plane_area (plane);
    double power = dp_dot (plane->data, plane->data, area) / (double) area;
    if (power > 0)
        dp_plane_add (plane, plane, (float) sqrt (mse / power) - 1);
}

/* Noise whose power falls as 1 / frequency, so that the small low levels are measured too; or
 * if it is @steep, as the square of that. */
static DpPlane *
coarse_noise (const DpPlane *luma, gboolean steep, DpStream *stream)
{
    int columns, rows;
    dp_level_extent (dp_aspect_of (luma->width, luma->height), DP_N_RANKS - 1, &columns, &rows);
    g_autoptr (DpPlane) spectrum =
        dp_plane_new (MIN (columns, luma->width), MIN (rows, luma->height));
    float slope = (float) luma->width / (float) luma->height;
    for (int v = 0; v < spectrum->height; v++)
        for (int u = 0; u < spectrum->width; u++) {
            float square = (float) u * (float) u / slope + (float) v * (float) v * slope;
            float frequency = sqrtf (square + 100);
            dp_plane_row (spectrum, v)[u] =
                (dp_stream_word (stream) & 1 ? 1 : -1) / (steep ? frequency : sqrtf (frequency));
        }
    return dp_plane_idct (spectrum, MIN (luma->width, dp_fourier_size (3 * columns / 2)),
                          MIN (luma->height, dp_fourier_size (3 * rows / 2)));
}

static void
apply_mask (DpPlane *plane, const DpPlane *mask, double mse)
{
    g_autoptr (DpPlane) weights =
        dp_plane_resize (mask, plane->width, plane->height, DP_FILTER_BILINEAR);
    dp_plane_multiply (plane, weights);
    scale_to (plane, mse);
}

DpPlane *
dp_probe_change_new (const DpPlane *luma, const DpPlane *mask, gboolean bold, gboolean fine)
{
    double mse = bold ? BOLD_PROBE_MSE : PROBE_MSE;
    DpStream stream;
    dp_stream_init_public (&stream, 0, "probe", 0);
    DpPlane *change = coarse_noise (luma, bold, &stream);
    apply_mask (change, mask, mse);
    if (dp_plane_area (change) == dp_plane_area (luma))
        return change;

    g_autoptr (DpPlane) coarse = change;
    change = dp_plane_resize (coarse, luma->width, luma->height, DP_FILTER_LANCZOS);
    if (fine) {
        g_autoptr (DpPlane) grain = dp_plane_new (luma->width, luma->height);
        for (gsize i = 0; i < dp_plane_area (grain); i++)
            grain->data[i] = dp_stream_uniform (&stream) - 0.5F;
        apply_mask (grain, mask, mse);
        dp_plane_add (change, grain, 1);
    }
    return change;
}

/* The luma with @change, clipped. */
static DpPlane *
add_clipped (const DpPlane *luma, DpPlane *change)
{
    DpPlane *sum = dp_plane_new (luma->width, luma->height);
    gsize area = dp_plane_area (luma);
#pragma omp simd
    for (gsize i = 0; i < area; i++) {
        float level = luma->data[i] + change->data[i];
        level = MAX (level, 0.0F);
        sum->data[i] = MIN (level, 255.0F);
        change->data[i] = sum->data[i] - luma->data[i];
    }
    return sum;
}

DpProbe *
dp_probe_new (const DpJob *job, DpPlane *change, GError **error)
{
    DpProbe probe = {0};
    if (job->opacity) {
        g_autoptr (DpPainter) painter = dp_painter_new (job->canvas, change);
        if (!(probe.image = dp_painter_paint (painter, change, error)))
            return NULL;
        g_autoptr (DpPlane) painted = dp_image_luma (probe.image);
        for (gsize i = 0; i < dp_plane_area (change); i++)
            change->data[i] = painted->data[i] - job->luma->data[i];
    } else {
        probe.luma = add_clipped (job->luma, change);
    }
    return g_memdup2 (&probe, sizeof probe);
}

void
dp_probe_free (DpProbe *probe)
{
    if (!probe)
        return;
    dp_plane_free (probe->luma);
    dp_image_free (probe->image);
    g_free (probe);
}

DpPlane *
dp_probe_send (const DpProbe *probe, const DpChain *chain, GError **error)
{
    if (probe->luma)
        return dp_chain_apply_luma (chain, probe->luma, 0, error);
    g_autoptr (DpImage) attacked = dp_chain_apply (chain, probe->image, 0, error);
    return attacked ? dp_image_luma (attacked) : NULL;
}
