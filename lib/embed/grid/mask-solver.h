/* Turns a wanted change of samples into a change of the picture.
 *
 * There are far more pixels than samples, so many changes would do. With A the projection and W
 * the mask, the solver takes W A' (A W A')^-1 times the wanted change: the one that is least,
 * where each pixel's square is divided by its mask. Then it makes good what clipping and rounding
 * lose. */
#pragma once

#include "mark/grid/projection.h"

#include "embed/job.h"

typedef struct {
    const DpImage *canvas;
    const DpPlane *luma, *opacity;
    DpOrientation orientation;
    const DpProjection *header, *body; /* their samples in this order; the body may be NULL */
    DpBand band;                       /* reaches as high as both */
    double masking;                    /* the power to which the mask is raised, from 0 to 1 */
    gboolean fine;                     /* paints accurately, however much a JPEG grows */
    const DpJob *job; /* lends its memo, painter, progress and layer below; it may be NULL */
} DpMaskProblem;

typedef struct DpMaskSolver DpMaskSolver;

DpMaskSolver *dp_mask_solver_new (const DpMaskProblem *problem);
void dp_mask_solver_free (DpMaskSolver *solver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpMaskSolver, dp_mask_solver_free)

/* Aims at @wanted until the samples' mean squared error is below @tolerance or stops falling, or
 * the job is cancelled. Returns the mean squared error that the picture would then have. */
double dp_mask_solver_aim (DpMaskSolver *solver, const float *wanted, double tolerance);
/* Scales the change, and returns the same error. */
double dp_mask_solver_scale (DpMaskSolver *solver, double factor);
DpImage *dp_mask_solver_paint (const DpMaskSolver *solver, GError **error);
