/* An inner detector for any trellis whose steps turn a few checks into one or two samples.
 *
 * A route is one way through a step: the checks' sums, the label of the branches that can bear
 * them, and the samples then sent. Routes of one label are summed before BCJR and told apart after
 * it, so the trellis needs no parallel branches. Paths start in state 0 and end anywhere. */
#pragma once

#include "code/code.h"
#include "code/graph/ira.h"
#include "dsp/trellis.h"

#define DP_ROUTE_MAX_CHECKS 3
#define DP_ROUTE_MAX_LETTERS 16
#define DP_ROUTE_MAX_LABELS 16

typedef struct {
    guint8 sums; /* the step's first check is the lowest bit */
    guint8 label;
    guint8 symbol; /* the first sample's letter, plus n_letters times the second's */
} DpRoute;

typedef struct {
    const DpTrellis *trellis;
    gsize warmup; /* in steps */
    guint checks_per_step, samples_per_step;
    guint n_letters, n_routes;
    float period;
    float letters[DP_ROUTE_MAX_LETTERS]; /* the values that a sample takes within the period */
    DpRoute routes[64];
} DpRouteMap;

/* Borrows @map. Calls need not keep to multiples of the span, only of checks_per_step. */
DpDetector *dp_route_detector_new (const DpRouteMap *map, gsize n_steps, const float *received,
                                   const DpDecodeSettings *settings);
void dp_route_detector_free (DpDetector *detector);
