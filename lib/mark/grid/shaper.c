#include "mark/grid/shaper.h"

#include "dsp/fourier.h"
#include "dsp/resample.h"
#include "image/painter.h"
#include "mark/grid/spectrum.h"
#include "mark/mask.h"

#include <math.h>
#include <string.h>

/* A scaled mark is shaped on a grid of this many samples to each coefficient. */
#define OVERSAMPLING 2.4
#define MOST_ITERATIONS 16
#define MOST_ROUNDS 8

struct DpShaper {
    DpShaping shaping;
    gsize n;
    int columns, rows; /* of a scaled mark's spectrum */
    DpPlane *weights;  /* on the working grid */
    DpPlane *change;   /* likewise */
    DpPainter *painter;
};

static DpPlane *
make_weights (const DpShaping *shaping, int width, int height)
{
    const DpPlane *luma = shaping->luma;
    g_autoptr (DpPlane) shrunk = width < luma->width || height < luma->height
                                     ? dp_plane_resize (luma, width, height, DP_FILTER_BILINEAR)
                                     : NULL;
    return dp_mask_new_raised (shrunk ? shrunk : luma, shaping->opacity, shaping->masking);
}

DpShaper *
dp_shaper_new (const DpShaping *shaping)
{
    DpShaper *shaper = g_new0 (DpShaper, 1);
    const DpFrame *frame = &shaping->header->frame;
    int width = shaping->luma->width, height = shaping->luma->height;
    shaper->shaping = *shaping;
    shaper->n = shaping->header->n_samples + (shaping->body ? shaping->body->n_samples : 0);
    if (frame->scaled) {
        dp_level_extent (shaping->orientation & DP_TRANSPOSE ? -frame->aspect : frame->aspect,
                         shaping->band.high, &shaper->columns, &shaper->rows);
        width = MIN (width, dp_fourier_size ((int) (OVERSAMPLING * shaper->columns)));
        height = MIN (height, dp_fourier_size ((int) (OVERSAMPLING * shaper->rows)));
    }
    shaper->weights = make_weights (shaping, width, height);
    return shaper;
}

void
dp_shaper_free (DpShaper *shaper)
{
    if (!shaper)
        return;
    dp_plane_free (shaper->weights);
    dp_plane_free (shaper->change);
    dp_painter_free (shaper->painter);
    g_free (shaper);
}

/* A times a plane of the working grid's size, or of the picture's. */
static void
project (const DpShaper *shaper, const DpPlane *plane, float *samples)
{
    const DpShaping *shaping = &shaper->shaping;
    g_autoptr (DpPlane) spectrum = NULL;
    if (shaping->header->frame.scaled)
        spectrum = dp_plane_area (plane) == dp_plane_area (shaper->weights)
                       ? dp_spectrum_new_exact (plane, shaper->columns, shaper->rows)
                       : dp_spectrum_new (plane, shaper->columns, shaper->rows);
    DpView view = {spectrum ? spectrum : plane, shaping->orientation};
    dp_projection_read (shaping->header, view, samples);
    if (shaping->body)
        dp_projection_read (shaping->body, view, samples + shaping->header->n_samples);
}

/* W A' times the samples. */
static DpPlane *
spread (const DpShaper *shaper, const float *samples)
{
    const DpShaping *shaping = &shaper->shaping;
    const DpPlane *weights = shaper->weights;
    gboolean scaled = shaping->header->frame.scaled;
    g_autoptr (DpPlane) values = scaled ? dp_plane_new (shaper->columns, shaper->rows)
                                        : dp_plane_new (weights->width, weights->height);
    dp_projection_add (shaping->header, samples, values, shaping->orientation);
    if (shaping->body)
        dp_projection_add (shaping->body, samples + shaping->header->n_samples, values,
                           shaping->orientation);

    DpPlane *plane = scaled ? dp_spectrum_to_plane (values, weights->width, weights->height)
                            : g_steal_pointer (&values);
    dp_plane_multiply (plane, weights);
    return plane;
}

/* Adds to the change until its samples have gained @residual, by conjugate gradients. */
static void
solve (DpShaper *shaper, float *residual, double tolerance)
{
    gsize n = shaper->n;
    g_autofree float *direction = g_memdup2 (residual, n * sizeof *residual);
    g_autofree float *image = g_new (float, n);
    double energy = dp_dot (residual, residual, n),
           enough = MIN (tolerance * (double) n, energy / 8);
    for (int iteration = 0; iteration < MOST_ITERATIONS && energy > enough; iteration++) {
        g_autoptr (DpPlane) plane = spread (shaper, direction);
        project (shaper, plane, image);
        double curvature = dp_dot (direction, image, n);
        if (!(curvature > 0))
            break;
        float length = (float) (energy / curvature);
        dp_plane_add (shaper->change, plane, length);
        for (gsize i = 0; i < n; i++)
            residual[i] -= length * image[i];

        double previous = energy;
        energy = dp_dot (residual, residual, n);
        for (gsize i = 0; i < n; i++)
            direction[i] = residual[i] + (float) (energy / previous) * direction[i];
    }
}

static DpPlane *
enlarge_change (const DpShaper *shaper)
{
    const DpPlane *luma = shaper->shaping.luma;
    return dp_plane_area (luma) == dp_plane_area (shaper->change)
               ? dp_plane_copy (shaper->change)
               : dp_plane_resize (shaper->change, luma->width, luma->height, DP_FILTER_LANCZOS);
}

/* The change as the picture would take it. Its samples go to @samples unless that is NULL. */
static double
preview (DpShaper *shaper, float *samples)
{
    g_autoptr (DpPlane) change = enlarge_change (shaper);
    if (!shaper->painter)
        shaper->painter = dp_painter_new (shaper->shaping.canvas, change);
    g_autoptr (DpPlane) taken = dp_painter_preview (shaper->painter, change);
    dp_plane_add (taken, shaper->shaping.luma, -1);
    if (samples)
        project (shaper, taken, samples);
    gsize area = dp_plane_area (taken);
    return dp_dot (taken->data, taken->data, area) / (double) area;
}

double
dp_shaper_aim (DpShaper *shaper, const float *wanted, double tolerance)
{
    gsize n = shaper->n;
    g_autofree float *residual = g_memdup2 (wanted, n * sizeof *wanted);
    g_autoptr (DpPlane) best = NULL;
    double best_error = INFINITY, best_mse = 0;
    dp_plane_free (shaper->change);
    shaper->change = dp_plane_new (shaper->weights->width, shaper->weights->height);

    for (int round = 0; round < MOST_ROUNDS; round++) {
        solve (shaper, residual, tolerance / 2);
        double mse = preview (shaper, residual);
        for (gsize i = 0; i < n; i++)
            residual[i] = wanted[i] - residual[i];
        double error = dp_dot (residual, residual, n) / (double) n;
        if (error >= best_error) {
            dp_plane_free (shaper->change);
            shaper->change = g_steal_pointer (&best);
            break;
        }
        best_mse = mse;
        if (error < tolerance || error > 0.75 * best_error)
            break;
        best_error = error;
        dp_plane_free (best);
        best = dp_plane_copy (shaper->change);
    }
    return best_mse;
}

double
dp_shaper_scale (DpShaper *shaper, double factor)
{
    dp_plane_add (shaper->change, shaper->change, (float) (factor - 1));
    return preview (shaper, NULL);
}

DpImage *
dp_shaper_paint (const DpShaper *shaper, GError **error)
{
    g_autoptr (DpPlane) change = enlarge_change (shaper);
    return dp_painter_paint (shaper->painter, change, error);
}
