#include "embed/grid/probe.h"

#include "base/stream.h"
#include "dsp/clones.h"
#include "dsp/fourier.h"
#include "extract/grid/spectrum.h"
#include "image/paint/painter.h"
#include "mark/grid/frame.h"

#include <math.h>
#include <string.h>

/* About 45 dB, between a faint mark and a strong one. */
#define PROBE_MSE 2.0
#define BOLD_PROBE_MSE 4.0

/* Makes noise whose power falls as 1 / frequency, so that the small low levels are measured too.
 * If it is @steep, the power falls as the square of that. */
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
    gsize area = dp_plane_area (plane);
    double power = dp_dot (plane->data, plane->data, area) / (double) area;
    if (power > 0)
        dp_plane_add (plane, plane, (float) sqrt (mse / power) - 1);
}

/* The change has the picture's size if it is @fine; otherwise it may be smaller. */
static DpPlane *
make_change (const DpPlane *luma, const DpPlane *mask, gboolean bold, gboolean fine)
{
    double mse = bold ? BOLD_PROBE_MSE : PROBE_MSE;
    DpStream stream;
    dp_stream_init_public (&stream, 0, "probe", 0);
    g_autoptr (DpPlane) coarse = coarse_noise (luma, bold, &stream);
    apply_mask (coarse, mask, mse);
    if (!fine || dp_plane_area (coarse) == dp_plane_area (luma))
        return g_steal_pointer (&coarse);

    g_autoptr (DpPlane) grain = dp_plane_new (luma->width, luma->height);
    for (gsize i = 0; i < dp_plane_area (grain); i++)
        grain->data[i] = dp_stream_uniform (&stream) - 0.5F;
    apply_mask (grain, mask, mse);
    DpPlane *change = dp_plane_resize (coarse, luma->width, luma->height, DP_FILTER_LANCZOS);
    dp_plane_add (change, grain, 1);
    return change;
}

typedef struct {
    const DpPlane *luma;
    DpProbe *probe;
    DpResizer *change;
    guint8 *grey; /* to be painted, if the probe has no image yet */
} Painting;

DP_CLONED static void
paint_grey (const float *luma, const float *change, gsize n, float *levels, guint8 *grey)
{
#pragma omp simd
    for (gsize i = 0; i < n; i++) {
        float level = MAX (luma[i] + change[i], 0.0F);
        levels[i] = MIN (level, 255.0F);
    }
    dp_round_to_bytes (levels, n, grey);
}

/* Gives what the picture takes of one band of the change. */
static void
take_band (int top, DpPlane *taken, gpointer data)
{
    const Painting *painting = data;
    DpPlane luma = dp_plane_band (painting->luma, top);
    gsize n = dp_plane_area (taken);
    if (painting->probe->image)
        dp_image_fill_luma (painting->probe->image, top, taken);
    else
        paint_grey (luma.data, dp_resizer_band (painting->change, top)->data, n, taken->data,
                    painting->grey + (gsize) top * luma.width);
    dp_plane_add (taken, &luma, -1);
    if (painting->probe->change)
        memcpy (dp_plane_row (painting->probe->change, top), taken->data, n * sizeof (float));
}

DpProbe *
dp_probe_new (const DpJob *job, const DpPlane *mask, gboolean bold, gboolean fine, GError **error)
{
    int width = job->width, height = job->height;
    g_autoptr (DpProbe) probe = g_new0 (DpProbe, 1);
    g_autoptr (DpPlane) change = make_change (dp_job_luma (job), mask, bold, fine);
    if (job->opacity) {
        g_autoptr (DpPainter) painter = dp_painter_new_from_base (
            dp_canvas_get_painter (job->canvas), change, FALSE, job->n_threads);
        if (!(probe->image = dp_painter_paint (painter, change, error)))
            return NULL;
    }

    g_autoptr (DpResizer) bands = dp_resizer_new (change, width, height, DP_FILTER_LANCZOS);
    g_autofree guint8 *grey = probe->image ? NULL : g_malloc ((gsize) width * height);
    if (fine)
        probe->change = g_steal_pointer (&change);
    probe->spectrum = dp_spectrum_estimate (&(DpBands){
        width, height, take_band, &(Painting){dp_job_luma (job), probe, bands, grey}, NULL});
    if (grey)
        probe->image = dp_image_new_from_pixels (grey, width, height, 1, width, error);
    return probe->image ? g_steal_pointer (&probe) : NULL;
}

void
dp_probe_free (DpProbe *probe)
{
    if (!probe)
        return;
    dp_image_free (probe->image);
    dp_plane_free (probe->spectrum);
    dp_plane_free (probe->change);
    g_free (probe);
}
