/* One planned mark, as samples: what the host has, and what the mark adds. */
#pragma once

#include "embed/grid/planner.h"
#include "mark/grid/body.h"

typedef struct {
    DpGridPlan plan;
    DpProjection *header;
    DpBody *body;
    guint8 *bits;
    float *host, *change; /* the header's samples, then the body's */
    double step, unit;    /* of the header and of the body's code, as last quantized */
} DpGridDraft;

/* @host is the luma for a native plan, and its spectrum for a scaled one. */
DpGridDraft *dp_grid_draft_new (const DpGridPlan *plan, const DpKey *key, GBytes *message,
                                const DpPlane *host);
void dp_grid_draft_free (DpGridDraft *draft);

/* Works out the change at a step of this number. Returns the variance of the channel noise that
 * the body then stands. */
double dp_grid_draft_quantize (DpGridDraft *draft, int step_number);

/* Measures what happened to the body on its way to @view and through the reader's equalizer. */
DpChannel dp_grid_draft_measure (const DpGridDraft *draft, DpView view);
/* Gives the margin that such a @channel leaves. */
double dp_grid_draft_margin_db (const DpGridDraft *draft, DpChannel channel);
