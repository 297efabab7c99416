/* One planned mark, as samples: what the host has, and what the mark adds. */
#pragma once

#include "mark/grid/body.h"
#include "mark/grid/planner.h"

typedef struct {
    DpPlan plan;
    DpProjection *header;
    DpBody *body;
    guint8 *bits;
    float *host, *change; /* the header's samples, then the body's */
    double step, unit;    /* of the header and of the body's code, as last quantized */
} DpImprint;

/* @host is the luma for a native plan, and its spectrum for a scaled one. */
DpImprint *dp_imprint_new (const DpPlan *plan, const DpKey *key, GBytes *message,
                           const DpPlane *host);
void dp_imprint_free (DpImprint *imprint);

/* Works out the change at a step of this number. Returns the variance of the channel noise that
 * the body then stands. */
double dp_imprint_quantize (DpImprint *imprint, int step_number);

/* What happened to the body on its way to @view and through the reader's equalizer, and the margin
 * that this leaves. */
DpPassage dp_imprint_measure (const DpImprint *imprint, DpView view);
double dp_imprint_margin_db (const DpImprint *imprint, DpPassage passage);
