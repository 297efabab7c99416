#include "embed/division.h"

#include "embed/tiled/planner.h"

/* Tiles need a scaled layer if a chain leaves their shortest wave fewer samples than the first.
 * That layer then takes every chain that leaves fewer than the second. */
#define LOST_WAVE 3.1
#define STRAINED_WAVE 4.4
/* Tiles of the usual size survive this unasked. */
#define TILES_THUMBNAIL "resize:0.3"
/* A chain is moved only if it did worse by this much. */
#define WORTHY_RELIEF_DB 1.0

static gboolean
can_move (const DpChain *chain)
{
    guint harm = dp_chain_harm (chain);
    return harm && !dp_needs_tiles (harm);
}

/* Moves the chains whose @scores are below @bound, if any is below @needed. */
static DpDivision
divide (const DpLayer *tiles, const double *scores, double needed, double bound,
        const DpLayer *above)
{
    const GPtrArray *chains = tiles->job.chains;
    g_autoptr (GPtrArray) kept = g_ptr_array_new ();
    g_autoptr (GPtrArray) moved = g_ptr_array_new ();
    gboolean is_needed = FALSE;

    for (guint i = 0; i < chains->len; i++) {
        gboolean moves = scores[i] < bound && can_move (chains->pdata[i]);
        is_needed |= moves && scores[i] < needed;
        g_ptr_array_add (moves ? moved : kept, chains->pdata[i]);
    }
    if (above)
        g_ptr_array_extend (moved, above->job.chains, NULL, NULL);
    if (!is_needed || !dp_needs_tiles (dp_chains_harm (kept)))
        return (DpDivision){NULL, NULL};
    return (DpDivision){dp_chains_text (kept), dp_chains_text (moved)};
}

DpDivision
dp_divide_by_scale (const DpLayer *tiles)
{
    const DpJob *job = &tiles->job;
    g_autofree double *waves = g_new0 (double, job->chains->len);
    for (guint i = 0; i < job->chains->len; i++)
        waves[i] = dp_tile_usual_wave (job) *
                   dp_chain_scale (job->chains->pdata[i], job->width, job->height);
    return divide (tiles, waves, LOST_WAVE, STRAINED_WAVE, NULL);
}

DpDivision
dp_divide_by_margin (const DpLayer *tiles, const DpLayer *above)
{
    const GPtrArray *chains = tiles->job.chains;
    double least_db = DP_MAX_MARGIN_DB;
    if (!tiles->margins_db)
        return (DpDivision){NULL, NULL};
    /* Tiles that cannot be found when stretched are lost to any other bend too. */
    for (guint i = 0; i < chains->len; i++)
        if (!can_move (chains->pdata[i]) || dp_chain_bends (chains->pdata[i]))
            least_db = MIN (least_db, tiles->margins_db[i]);
    return divide (tiles, tiles->margins_db, least_db - WORTHY_RELIEF_DB,
                   least_db - WORTHY_RELIEF_DB, above);
}

DpDivision
dp_divide_fully (const DpLayer *tiles, const DpLayer *above)
{
    g_autofree double *scores = g_new0 (double, tiles->job.chains->len);
    DpDivision division = divide (tiles, scores, 1, 1, above);
    g_autofree char *scaled = division.scaled;
    division.scaled = scaled ? g_strconcat (scaled, "," TILES_THUMBNAIL, NULL) : NULL;
    return division;
}
