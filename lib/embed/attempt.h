/* In one attempt a mark is planned, fitted to the budget, painted and proven. */
#pragma once

#include "embed/proof.h"
#include "embed/request.h"

/* No mark is written with less margin than this, which is for other programs' encoders. */
#define DP_LEAST_MARGIN_DB 1.0

/* A writer at work on a job, and what its attempts have shown. */
typedef struct {
    const DpRequest *request;
    const DpJob *job;
    DpLayout layout;
    gpointer writer;
    DpBudget budget;
    DpForecast forecast; /* of the last plan */
    double needed_db;    /* unless 0, a proof may end as soon as it shows less margin than this */
} DpAttempts;

/* Makes one attempt, and amends the budget and the writer's plans by what its proof showed. Returns
 * NULL, with no error, if there is no hope. */
DpProof *dp_attempt (DpAttempts *attempts, GBytes *message, GError **error);
/* Gives the largest size above @known and below @too_large that attempts prove, or else @known. */
gsize dp_capacity_search (DpAttempts *attempts, gsize known, gsize too_large, GError **error);
