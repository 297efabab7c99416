#include "mark/grid/moulder.h"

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

struct DpMoulder {
    DpMoulding moulding;
    gsize n;
    int columns, rows; /* of a scaled mark's spectrum */
    DpPlane *weights;  /* on the working grid */
    DpPlane *change;   /* likewise */
    DpPainter *painter;
};

static DpPlane *
make_weights (const DpMoulding *moulding, int width, int height)
{
    const DpPlane *luma = moulding->luma;
    g_autoptr (DpPlane) shrunk = width < luma->width || height < luma->height
                                     ? dp_plane_resize (luma, width, height, DP_FILTER_BILINEAR)
                                     : NULL;
    return dp_mask_new_raised (shrunk ? shrunk : luma, moulding->opacity, moulding->masking);
}

DpMoulder *
dp_moulder_new (const DpMoulding *moulding)
{
    DpMoulder *moulder = g_new0 (DpMoulder, 1);
    const DpFrame *frame = &moulding->header->frame;
    int width = moulding->luma->width, height = moulding->luma->height;
    moulder->moulding = *moulding;
    moulder->n = moulding->header->n_samples + (moulding->body ? moulding->body->n_samples : 0);
    if (frame->scaled) {
        dp_level_extent (moulding->orientation & DP_TRANSPOSE ? -frame->aspect : frame->aspect,
                         moulding->band.high, &moulder->columns, &moulder->rows);
        width = MIN (width, dp_fourier_size ((int) (OVERSAMPLING * moulder->columns)));
        height = MIN (height, dp_fourier_size ((int) (OVERSAMPLING * moulder->rows)));
    }
    moulder->weights = make_weights (moulding, width, height);
    return moulder;
}

void
dp_moulder_free (DpMoulder *moulder)
{
    if (!moulder)
        return;
    dp_plane_free (moulder->weights);
    dp_plane_free (moulder->change);
    dp_painter_free (moulder->painter);
    g_free (moulder);
}

/* From a native mark's luma, or a scaled one's spectrum. */
static void
read_samples (const DpMoulding *moulding, const DpPlane *plane, float *samples)
{
    DpView view = {plane, moulding->orientation};
    dp_projection_read (moulding->header, view, samples);
    if (moulding->body)
        dp_projection_read (moulding->body, view, samples + moulding->header->n_samples);
}

/* A times a plane of the working grid's size. */
static void
project (const DpMoulder *moulder, const DpPlane *plane, float *samples)
{
    g_autoptr (DpPlane) spectrum = NULL;
    if (moulder->moulding.header->frame.scaled)
        spectrum = dp_spectrum_new_exact (plane, moulder->columns, moulder->rows);
    read_samples (&moulder->moulding, spectrum ? spectrum : plane, samples);
}

/* W A' times the samples. */
static DpPlane *
spread (const DpMoulder *moulder, const float *samples)
{
    const DpMoulding *moulding = &moulder->moulding;
    const DpPlane *weights = moulder->weights;
    gboolean scaled = moulding->header->frame.scaled;
    g_autoptr (DpPlane) values = scaled ? dp_plane_new (moulder->columns, moulder->rows)
                                        : dp_plane_new (weights->width, weights->height);
    dp_projection_add (moulding->header, samples, values, moulding->orientation);
    if (moulding->body)
        dp_projection_add (moulding->body, samples + moulding->header->n_samples, values,
                           moulding->orientation);

    DpPlane *plane = scaled ? dp_spectrum_to_plane (values, weights->width, weights->height)
                            : g_steal_pointer (&values);
    dp_plane_multiply (plane, weights);
    return plane;
}

/* Adds to the change until its samples have gained @residual, by conjugate gradients. */
static void
solve (DpMoulder *moulder, float *residual, double tolerance)
{
    gsize n = moulder->n;
    g_autofree float *direction = g_memdup2 (residual, n * sizeof *residual);
    g_autofree float *image = g_new (float, n);
    double energy = dp_dot (residual, residual, n),
           enough = MIN (tolerance * (double) n, energy / 8);
    for (int iteration = 0; iteration < MOST_ITERATIONS && energy > enough; iteration++) {
        g_autoptr (DpPlane) plane = spread (moulder, direction);
        project (moulder, plane, image);
        double curvature = dp_dot (direction, image, n);
        if (!(curvature > 0))
            break;
        float length = (float) (energy / curvature);
        dp_plane_add (moulder->change, plane, length);
        for (gsize i = 0; i < n; i++)
            residual[i] -= length * image[i];

        double previous = energy;
        energy = dp_dot (residual, residual, n);
        for (gsize i = 0; i < n; i++)
            direction[i] = residual[i] + (float) (energy / previous) * direction[i];
    }
}

/* The change as the picture would take it. Its samples go to @samples unless that is NULL. */
static double
preview (DpMoulder *moulder, float *samples)
{
    const DpMoulding *moulding = &moulder->moulding;
    const DpPlane *luma = moulding->luma, *change = moulder->change;
    double mse;
    if (!moulder->painter)
        moulder->painter =
            (moulding->fine ? dp_painter_new_fine : dp_painter_new) (moulding->canvas, change);
    g_autoptr (DpPlane) taken =
        moulding->header->frame.scaled
            ? dp_spectrum_new_painted (moulder->painter, change, luma, moulder->columns,
                                       moulder->rows, &mse)
            : dp_painter_measure (moulder->painter, change, luma->width, luma->height, &mse);
    if (samples)
        read_samples (moulding, taken, samples);
    return mse;
}

double
dp_moulder_aim (DpMoulder *moulder, const float *wanted, double tolerance)
{
    gsize n = moulder->n;
    g_autofree float *residual = g_memdup2 (wanted, n * sizeof *wanted);
    g_autoptr (DpPlane) best = NULL;
    double best_error = INFINITY, best_mse = 0;
    dp_plane_free (moulder->change);
    moulder->change = dp_plane_new (moulder->weights->width, moulder->weights->height);

    for (int round = 0; round < MOST_ROUNDS; round++) {
        solve (moulder, residual, tolerance / 2);
        double mse = preview (moulder, residual);
        for (gsize i = 0; i < n; i++)
            residual[i] = wanted[i] - residual[i];
        double error = dp_dot (residual, residual, n) / (double) n;
        if (error >= best_error) {
            dp_plane_free (moulder->change);
            moulder->change = g_steal_pointer (&best);
            break;
        }
        best_mse = mse;
        if (error < tolerance || error > 0.75 * best_error)
            break;
        best_error = error;
        dp_plane_free (best);
        best = dp_plane_copy (moulder->change);
    }
    return best_mse;
}

double
dp_moulder_scale (DpMoulder *moulder, double factor)
{
    dp_plane_add (moulder->change, moulder->change, (float) (factor - 1));
    return preview (moulder, NULL);
}

DpImage *
dp_moulder_paint (const DpMoulder *moulder, GError **error)
{
    return dp_painter_paint (moulder->painter, moulder->change, error);
}
