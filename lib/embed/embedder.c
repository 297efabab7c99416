#include "embed/embedder.h"

#include "embed/division.h"
#include "embed/perception/look.h"
#include "embed/tiled/colour.h"

/* An automatic strength aims at this margin, or for an open-ended request at the next two: one
 * for tiles, and one for a layer over them. */
#define AIMED_MARGIN_DB 3.0
#define LEAN_MARGIN_DB 1.8
#define UPPER_MARGIN_DB 2.4
/* Such a layer often falls short of its forecast. On a large picture another attempt takes long, so
 * its first plan has this much more. */
#define LARGE_ALLOWANCE_DB 0.9
/* Tiles of this visibility are not seen. They have less when a layer lies over them. */
#define UNSEEN_VISIBILITY 0.77
#define SHARED_VISIBILITY 0.68
/* From here on, it is worth trying to make them fainter with the help of a scaled layer. */
#define PLAIN_VISIBILITY 1.15
/* A scaled layer over tiles may take this share of the budget. */
#define UPPER_SHARE 0.5

/* The kinds of mark. */
enum {
    BITS,
    GRID,
    LAYERED, /* tiles, and a scaled layer for the thumbnails that they cannot survive */
    TILED,
    RELIEVED, /* tiles, and a scaled layer also for the chains that they did worst in */
    FINE,     /* finer tiles, and a scaled layer for every chain that it can survive */
    N_KINDS
};

struct DpEmbedder {
    const DpRequest *request;
    DpStack stacks[N_KINDS];
};

static gboolean
add_layer (DpStack *stack, DpLayout layout, const char *list, GError **error)
{
    /* The file itself must read, whatever else does. */
    DpLayer *layer = dp_layer_new (stack->request, layout, list, stack->n_layers == 0, error);
    if (layer)
        stack->layers[stack->n_layers++] = layer;
    return layer != NULL;
}

/* Gives the stack tiles and a scaled layer, unless the division has no chain for the second. */
static gboolean
add_layers (DpStack *stack, DpDivision division, GError **error)
{
    g_autofree char *tiled = division.tiled, *scaled = division.scaled;
    return !scaled || (add_layer (stack, DP_LAYOUT_TILED, tiled, error) &&
                       add_layer (stack, DP_LAYOUT_GRID, scaled, error));
}

DpEmbedder *
dp_embedder_new (const DpRequest *request, const char *list, GError **error)
{
    g_autoptr (DpEmbedder) embedder = g_new0 (DpEmbedder, 1);
    DpStack *stacks = embedder->stacks;
    embedder->request = request;
    for (int kind = 0; kind < N_KINDS; kind++)
        stacks[kind].request = request;

    if (!add_layer (&stacks[BITS], DP_LAYOUT_BITS, list, error) ||
        !add_layer (&stacks[GRID], DP_LAYOUT_GRID, list, error) ||
        !add_layer (&stacks[TILED], DP_LAYOUT_TILED, list, error) ||
        !add_layers (&stacks[LAYERED], dp_divide_by_scale (stacks[TILED].layers[0]), error))
        return NULL;
    return g_steal_pointer (&embedder);
}

void
dp_embedder_free (DpEmbedder *embedder)
{
    if (!embedder)
        return;
    for (DpStack *stack = embedder->stacks; stack < embedder->stacks + N_KINDS; stack++) {
        for (guint i = 0; i < stack->n_layers; i++)
            dp_layer_free (stack->layers[i]);
        g_free (stack->worst_chain);
    }
    g_free (embedder);
}

/* Gives the stack fresh budgets. Returns FALSE if it cannot serve the job, or @size bytes. */
static gboolean
begin (DpStack *stack, gsize size, GError **error)
{
    const DpRequest *request = stack->request;
    stack->spare_mse = request->spare_mse;
    stack->needed_db = stack->colour_debt = 0;
    stack->offers_colour = stack->tries_hopeless = FALSE;
    for (guint i = 0; i < stack->n_layers; i++) {
        DpLayer *layer = stack->layers[i];
        const DpWriter *class = dp_writer_of (layer->layout);
        DpBudget budget = {(i ? UPPER_SHARE : 1) * request->spare_mse,
                           i == 0 && request->options->psnr_db > 0, .margin_db = AIMED_MARGIN_DB};
        if (request->is_open_ended && stack->layers[0]->layout == DP_LAYOUT_TILED) {
            budget.margin_db = i ? UPPER_MARGIN_DB : LEAN_MARGIN_DB;
            budget.visibility = stack->n_layers > 1 ? SHARED_VISIBILITY : UNSEEN_VISIBILITY;
        }
        if (size > class->most_bytes || dp_chains_harm (layer->job.chains) & ~class->survives ||
            (request->canvas->is_sample && layer->layout != DP_LAYOUT_GRID) ||
            !dp_layer_begin (layer, budget, error))
            return FALSE;
        if (i > 0 && dp_job_is_large (&layer->job) && !layer->margins_db)
            layer->allowance_db = LARGE_ALLOWANCE_DB;
    }
    return stack->n_layers > 0;
}

/* With a fixed strength, colour has a share of the budget unless the luma needs it all. */
static DpProof *
try_stack (DpStack *stack, GBytes *message, GError **error)
{
    const DpRequest *request = stack->request;
    gsize size = g_bytes_get_size (message);
    if (*error || !begin (stack, size, error))
        return NULL;
    stack->offers_colour = request->options->psnr_db > 0 && dp_request_allows_colour (request) &&
                           stack->layers[0]->layout == DP_LAYOUT_TILED &&
                           size <= DP_TILE_MOST_SHORT_BYTES &&
                           dp_colour_has_room (&stack->layers[0]->job);
    DpProof *proof = dp_stack_mark (stack, message, error);
    if (proof || *error || !stack->offers_colour || !begin (stack, size, error))
        return proof;
    return dp_stack_mark (stack, message, error);
}

/* WebP drops a faint mark from plain ground, and tiles that outlast it there are strong. If those
 * of @tried failed, or show in @proof, this hands such chains to a scaled layer. It takes @proof,
 * and gives whichever mark shows less. */
static DpProof *
relieve (DpEmbedder *embedder, const DpStack *tried, DpProof *proof, GBytes *message,
         GError **error)
{
    const DpRequest *request = embedder->request;
    DpStack *stack = &embedder->stacks[RELIEVED];
    if (proof && (request->options->psnr_db > 0 || tried->layers[0]->forecast.is_unseen))
        return proof;
    double visibility = proof ? dp_look_measure (request->canvas->image, proof->image) : INFINITY;
    if (visibility < PLAIN_VISIBILITY)
        return proof;

    DpProof *other =
        add_layers (stack, dp_divide_by_margin (tried->layers[0], tried->layers[1]), error)
            ? try_stack (stack, message, error)
            : NULL;
    gboolean is_better =
        other && (!proof || dp_look_measure (request->canvas->image, other->image) < visibility);
    dp_proof_free (is_better || *error ? proof : other);
    return is_better || *error ? other : proof;
}

/* In a picture that is texture all over, a cut leaves too much host. Finer tiles meet less of it,
 * and there are more of them; but they stand little else. */
static DpProof *
refine (DpEmbedder *embedder, const DpStack *tried, GBytes *message, GError **error)
{
    DpStack *stack = &embedder->stacks[FINE];
    if (!add_layers (stack, dp_divide_fully (tried->layers[0], tried->layers[1]), error) ||
        stack->n_layers == 0)
        return NULL;
    stack->layers[0]->job.wants_fine = TRUE;
    return try_stack (stack, message, error);
}

/* Tells whether a stack failed in its scaled layer, which more chains would not help. */
static gboolean
is_lost_above (const DpStack *stack)
{
    const DpLayer *above = stack->layers[1];
    return above && (above->proven.mse > 0 ? above->proven : above->forecast).margin_db < 0;
}

DpProof *
dp_embedder_mark (DpEmbedder *embedder, GBytes *message, GError **error)
{
    DpStack *stacks = embedder->stacks;
    DpProof *proof = try_stack (&stacks[BITS], message, error);
    if (!proof)
        proof = try_stack (&stacks[GRID], message, error);
    if (proof || *error)
        return proof;

    DpStack *first = &stacks[stacks[LAYERED].n_layers ? LAYERED : TILED];
    proof = try_stack (first, message, error);
    gboolean divides_anew = embedder->request->is_open_ended && (proof || !is_lost_above (first));
    if (divides_anew && !*error)
        proof = relieve (embedder, first, proof, message, error);
    if (divides_anew && !proof && !*error)
        proof = refine (embedder, first, message, error);
    return proof || first == &stacks[TILED] ? proof : try_stack (&stacks[TILED], message, error);
}

char *
dp_embedder_blame (DpEmbedder *embedder, GBytes *message, GError **error)
{
    for (int kind = 0; kind < N_KINDS; kind++)
        if (embedder->stacks[kind].worst_chain)
            return g_strdup (embedder->stacks[kind].worst_chain);

    /* Tiles are quick to prove, and there the proof can say. If none fit, a cut is to blame. */
    DpStack *tiles = &embedder->stacks[embedder->stacks[LAYERED].n_layers ? LAYERED : TILED];
    gboolean is_cut = dp_needs_tiles (dp_chains_harm (tiles->layers[0]->job.chains));
    if (is_cut && begin (tiles, g_bytes_get_size (message), error)) {
        tiles->tries_hopeless = tiles->layers[0]->budget.spend = TRUE;
        g_autoptr (DpProof) proof = dp_attempt (tiles, message, error);
        if (proof)
            return g_strdup (proof->worst_chain);
    }
    const GPtrArray *chains = tiles->layers[0]->job.chains;
    for (guint i = 0; i < chains->len && !*error; i++)
        if (dp_needs_tiles (dp_chain_harm (chains->pdata[i])))
            return g_strdup (dp_chain_text (chains->pdata[i]));
    return NULL;
}

/* On a large picture it is the upper layer that limits the size. The tiles get only what that layer
 * leaves at its strongest, so that one survey serves both their estimate and their plan. */
static gsize
find_capacity (DpStack *stack, gsize known, gsize too_large, GError **error)
{
    if (stack->n_layers > 1 && dp_job_is_large (&stack->layers[0]->job))
        stack->layers[0]->budget.mse *= 1 - DP_RESERVE * UPPER_SHARE;
    return dp_capacity_search (stack, known, too_large, error);
}

gboolean
dp_embedder_capacity (DpEmbedder *embedder, gsize too_large, gsize *bytes, GError **error)
{
    *bytes = 0;
    for (int kind = 0; kind <= TILED && !*error; kind++)
        if (begin (&embedder->stacks[kind], *bytes + 1, error))
            *bytes = find_capacity (&embedder->stacks[kind], *bytes, too_large, error);
    return !*error;
}
