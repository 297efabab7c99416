#include "embed/grid/mask-solver.h"

#include "dsp/fourier.h"
#include "dsp/resample.h"
#include "embed/perception/mask.h"
#include "extract/grid/spectrum.h"
#include "image/paint/painter.h"

#include <math.h>
#include <string.h>

/* A scaled mark is shaped on a grid of this many samples to each coefficient. */
#define OVERSAMPLING 2.4
/* Texture is judged on at least this many pixels: in a thumbnail, even a smooth picture has it. */
#define LEAST_MASK_AREA 700e3
#define MOST_ITERATIONS 16
#define MOST_ROUNDS 8

struct DpMaskSolver {
    DpMaskProblem problem;
    gsize n;
    int columns, rows;      /* of a scaled mark's spectrum */
    const DpPlane *weights; /* the mask, at the size at which the mark is shaped */
    DpPlane *own_weights;   /* the same, unless the memo has them */
    DpPlane *change;        /* of the same size */
    DpPainter *painter;
};

typedef struct {
    const DpMaskProblem *problem;
    int width, height;
} Weighing;

static void
invert (DpPlane *plane)
{
    for (gsize i = 0; i < dp_plane_area (plane); i++)
        plane->data[i] = 1 / plane->data[i];
}

static gpointer
make_weights (gconstpointer data, G_GNUC_UNUSED GError **error)
{
    const Weighing *work = data;
    const DpMaskProblem *problem = work->problem;
    const DpPlane *luma = problem->luma;
    double scale = MIN (sqrt (LEAST_MASK_AREA / (double) dp_plane_area (luma)), 1);
    int width = MAX (work->width, (int) (scale * luma->width));
    int height = MAX (work->height, (int) (scale * luma->height));
    g_autoptr (DpPlane) shrunk = width < luma->width || height < luma->height
                                     ? dp_plane_resize (luma, width, height, DP_FILTER_BILINEAR)
                                     : NULL;
    g_autoptr (DpPlane) mask =
        dp_mask_new (shrunk ? shrunk : luma, problem->opacity, problem->masking);
    if (width == work->width && height == work->height)
        return g_steal_pointer (&mask);

    /* A long wave shows wherever any of it lies on plain ground, so this is a harmonic mean. */
    invert (mask);
    DpPlane *weights = dp_plane_resize (mask, work->width, work->height, DP_FILTER_BILINEAR);
    invert (weights);
    return weights;
}

DpMaskSolver *
dp_mask_solver_new (const DpMaskProblem *problem)
{
    DpMaskSolver *solver = g_new0 (DpMaskSolver, 1);
    const DpFrame *frame = &problem->header->frame;
    int width = problem->luma->width, height = problem->luma->height;
    solver->problem = *problem;
    solver->n = problem->header->n_samples + (problem->body ? problem->body->n_samples : 0);
    if (frame->scaled) {
        dp_level_extent (problem->orientation & DP_TRANSPOSE ? -frame->aspect : frame->aspect,
                         problem->band.high, &solver->columns, &solver->rows);
        width = MIN (width, dp_fourier_size ((int) (OVERSAMPLING * solver->columns)));
        height = MIN (height, dp_fourier_size ((int) (OVERSAMPLING * solver->rows)));
    }

    static const DpMemoType type = {make_weights, (GDestroyNotify) dp_plane_free};
    Weighing work = {problem, width, height};
    if (problem->job && (problem->job->canvas->is_reused || frame->scaled))
        solver->weights =
            dp_memo_get (problem->job->canvas->memo, &type, &work, NULL,
                         "mask of %dx%d to the power %g", width, height, problem->masking);
    else
        solver->weights = solver->own_weights = make_weights (&work, NULL);
    return solver;
}

void
dp_mask_solver_free (DpMaskSolver *solver)
{
    if (!solver)
        return;
    dp_plane_free (solver->own_weights);
    dp_plane_free (solver->change);
    dp_painter_free (solver->painter);
    g_free (solver);
}

/* @plane is luma for a native mark, and a spectrum for a scaled one. */
static void
read_samples (const DpMaskProblem *problem, const DpPlane *plane, float *samples)
{
    DpView view = {plane, problem->orientation};
    dp_projection_read (problem->header, view, samples);
    if (problem->body)
        dp_projection_read (problem->body, view, samples + problem->header->n_samples);
}

/* Applies A: gives the samples of a change, which has the size of the weights. */
static void
project (const DpMaskSolver *solver, const DpPlane *plane, float *samples)
{
    g_autoptr (DpPlane) spectrum = NULL;
    if (solver->problem.header->frame.scaled)
        spectrum = dp_spectrum_new (plane, solver->columns, solver->rows);
    read_samples (&solver->problem, spectrum ? spectrum : plane, samples);
}

/* Applies W A': spreads the samples over their sites, and masks the result. */
static DpPlane *
spread (const DpMaskSolver *solver, const float *samples)
{
    const DpMaskProblem *problem = &solver->problem;
    const DpPlane *weights = solver->weights;
    gboolean scaled = problem->header->frame.scaled;
    g_autoptr (DpPlane) values = scaled ? dp_plane_new (solver->columns, solver->rows)
                                        : dp_plane_new (weights->width, weights->height);
    dp_projection_add (problem->header, samples, values, problem->orientation);
    if (problem->body)
        dp_projection_add (problem->body, samples + problem->header->n_samples, values,
                           problem->orientation);

    DpPlane *plane = scaled ? dp_spectrum_to_plane (values, weights->width, weights->height)
                            : g_steal_pointer (&values);
    dp_plane_multiply (plane, weights);
    return plane;
}

static gboolean
is_cancelled (const DpMaskSolver *solver)
{
    return solver->problem.job && !dp_progress_advance (solver->problem.job->progress, 0, NULL);
}

/* Adds to the change until its samples have gained @residual, by conjugate gradients. */
static void
solve (DpMaskSolver *solver, float *residual, double tolerance)
{
    gsize n = solver->n;
    g_autofree float *direction = g_memdup2 (residual, n * sizeof *residual);
    g_autofree float *image = g_new (float, n);
    double energy = dp_dot (residual, residual, n),
           enough = MIN (tolerance * (double) n, energy / 8);
    for (int iteration = 0; iteration < MOST_ITERATIONS && energy > enough; iteration++) {
        if (is_cancelled (solver))
            break;
        g_autoptr (DpPlane) plane = spread (solver, direction);
        project (solver, plane, image);
        double curvature = dp_dot (direction, image, n);
        if (!(curvature > 0))
            break;
        float length = (float) (energy / curvature);
        dp_plane_add (solver->change, plane, length);
        for (gsize i = 0; i < n; i++)
            residual[i] -= length * image[i];

        double previous = energy;
        energy = dp_dot (residual, residual, n);
        for (gsize i = 0; i < n; i++)
            direction[i] = residual[i] + (float) (energy / previous) * direction[i];
    }
}

/* Gives the solver's change plus that of the layer below, or NULL if there is none. */
static DpPlane *
add_below (const DpMaskSolver *solver)
{
    const DpPlane *own = solver->change;
    const DpPlane *below = solver->problem.job ? solver->problem.job->below.luma : NULL;
    if (!below)
        return NULL;
    int width = MAX (own->width, below->width), height = MAX (own->height, below->height);
    DpPlane *sum = dp_plane_resize (own, width, height, DP_FILTER_LANCZOS);
    g_autoptr (DpPlane) other = dp_plane_resize (below, width, height, DP_FILTER_LANCZOS);
    dp_plane_add (sum, other, 1);
    return sum;
}

static DpPainter *
make_painter (const DpMaskProblem *problem, const DpPlane *typical)
{
    const DpJob *job = problem->job;
    if (!job)
        return (problem->fine ? dp_painter_new_fine : dp_painter_new) (problem->canvas, typical);
    DpPainter *painter = dp_painter_new_from_base (dp_canvas_get_painter (job->canvas), typical,
                                                   problem->fine, job->n_threads);
    dp_painter_set_colour (painter, job->below.cb);
    return painter;
}

/* Gives the cost of the change as the picture would take it. Its samples go to @samples unless that
 * is NULL. */
static double
preview (DpMaskSolver *solver, float *samples)
{
    const DpMaskProblem *problem = &solver->problem;
    g_autoptr (DpPlane) sum = add_below (solver);
    const DpPlane *luma = problem->luma, *change = sum ? sum : solver->change;
    double mse;
    if (!solver->painter)
        solver->painter = make_painter (problem, change);
    gboolean scaled = problem->header->frame.scaled;
    g_autoptr (DpPlane) taken = dp_painter_measure (
        solver->painter, change,
        scaled ? dp_spectrum_working_side (luma->width, solver->columns) : luma->width,
        scaled ? dp_spectrum_working_side (luma->height, solver->rows) : luma->height, &mse);
    if (sum)
        mse = MAX (mse - problem->job->below.mse, 1e-3);
    if (!samples)
        return mse;
    g_autoptr (DpPlane) spectrum = scaled
                                       ? dp_spectrum_from_shrunk (taken, luma->width, luma->height,
                                                                  solver->columns, solver->rows)
                                       : NULL;
    read_samples (problem, scaled ? spectrum : taken, samples);
    return mse;
}

double
dp_mask_solver_aim (DpMaskSolver *solver, const float *wanted, double tolerance)
{
    gsize n = solver->n;
    g_autofree float *residual = g_memdup2 (wanted, n * sizeof *wanted);
    g_autoptr (DpPlane) best = NULL;
    double best_error = INFINITY, best_mse = 0;
    dp_plane_free (solver->change);
    solver->change = dp_plane_new (solver->weights->width, solver->weights->height);

    for (int round = 0; round < MOST_ROUNDS; round++) {
        solve (solver, residual, tolerance / 2);
        double mse = preview (solver, residual);
        for (gsize i = 0; i < n; i++)
            residual[i] = wanted[i] - residual[i];
        double error = dp_dot (residual, residual, n) / (double) n;
        if (error >= best_error) {
            dp_plane_free (solver->change);
            solver->change = g_steal_pointer (&best);
            break;
        }
        best_mse = mse;
        if (error < tolerance || error > 0.75 * best_error)
            break;
        best_error = error;
        dp_plane_free (best);
        best = dp_plane_copy (solver->change);
    }
    return best_mse;
}

double
dp_mask_solver_scale (DpMaskSolver *solver, double factor)
{
    dp_plane_add (solver->change, solver->change, (float) (factor - 1));
    return preview (solver, NULL);
}

DpImage *
dp_mask_solver_paint (const DpMaskSolver *solver, GError **error)
{
    g_autoptr (DpPlane) sum = add_below (solver);
    return dp_painter_paint (solver->painter, sum ? sum : solver->change, error);
}
