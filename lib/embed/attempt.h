/* In one attempt a mark is planned, fitted to the budget, painted and proven. */
#pragma once

#include "embed/layer.h"
#include "embed/proof.h"

/* No mark is written with less margin than this, which is for other programs' encoders. */
#define DP_LEAST_MARGIN_DB 1.0
/* This many times its forecast is set aside for an upper layer. */
#define DP_RESERVE 1.15

/* The layers of a mark, from the bottom up, and what they share. */
typedef struct {
    const DpRequest *request;
    DpLayer *layers[DP_MOST_LAYERS];
    guint n_layers;
    double spare_mse;   /* for all layers together, both in luma and over R, G and B */
    double colour_debt; /* what the change of format, or erasing, has cost the colours besides */
    gboolean offers_colour; /* a part of a budget that is to be spent is kept for colour */
    double needed_db; /* unless 0, a proof may end as soon as it shows less margin than this */
    gboolean tries_hopeless; /* even a plan that cannot pass is painted and proven */
    char *worst_chain;       /* of the last proof that fell short, or NULL */
} DpStack;

/* Gives the least margin that is not worth another attempt. */
static inline double
dp_stack_fair_db (const DpStack *stack)
{
    return 2.0 / 3 * stack->layers[0]->aimed_db;
}

/* Makes one attempt, and amends the budgets and the writers' plans by what its proof showed.
 * Returns NULL, with no error, if there is no hope. */
DpProof *dp_attempt (DpStack *stack, GBytes *message, GError **error);
/* Makes attempts until one is good enough, and gives the best; or NULL, with no error. */
DpProof *dp_stack_mark (DpStack *stack, GBytes *message, GError **error);
/* Gives the largest size above @known and below @too_large that attempts prove, or else @known. */
gsize dp_capacity_search (DpStack *stack, gsize known, gsize too_large, GError **error);
