/* A layer is one writer at work on its share of the chains. A mark is a stack of one or two. */
#pragma once

#include "embed/request.h"
#include "embed/writer.h"

#define DP_MOST_LAYERS 2

typedef struct {
    DpJob job;
    DpLayout layout;
    gpointer writer; /* NULL until the layer is first begun, or if it cannot serve the job */
    gboolean is_begun;
    DpBudget budget;
    double aimed_db;     /* the margin that the budget began with */
    double allowance_db; /* plans aim higher by this, until a proof has corrected them */
    DpForecast forecast; /* of the last plan */
    /* What the last attempt spent on it, and the margin that its chains left: NaN if none ran. */
    DpForecast proven;
    gboolean is_at_limit; /* that was all that it could spend */
    double *margins_db;   /* that each chain left in the last proof; NULL before the first */
} DpLayer;

/* Makes a layer for the chains of @list, without its writer. With @reads_intact, the undamaged file
 * is one of them. @request must outlive it. */
DpLayer *dp_layer_new (const DpRequest *request, DpLayout layout, const char *list,
                       gboolean reads_intact, GError **error);
void dp_layer_free (DpLayer *layer);

/* Gives the layer a fresh @budget, and the first time its writer, which takes long to make. Returns
 * FALSE if that cannot serve the job. */
gboolean dp_layer_begin (DpLayer *layer, DpBudget budget, GError **error);
