#include "embed/tiled/planner.h"

#include <math.h>

/* The shortest wave is a blend of these two lengths: so many samples, which is what outlives
 * halving and JPEG, and so many to the square root of the area, which outlives a messenger. */
#define WAVE_SAMPLES 6.4
#define WAVES_PER_SIZE 210.0
/* Samples to the shortest wave: the fewest after any chain, and the most on a preview. */
#define LEAST_WAVE 3.3
#define PREVIEW_WAVE 4.4
#define LEAST_TILES 4.0
#define AMPLE_TILES 12.0

/* At this power, a crop should leave this much more margin than compression, since crops can be
 * harsher than the rehearsed one, and short waves show less. The difference moves by the last
 * figure as waves grow by e. */
#define BALANCING_POWER 2.5
#define CROP_SURPLUS_DB 5.0
#define BALANCE_DB 30.0

/* What the blind search and the painter's rounding lose, beside a rehearsal. */
#define BLIND_LOSS_DB 0.8
/* The plain style shows more, so it has to gain this much. */
#define WORTHY_GAIN_DB 1.0
/* Clipping takes away from a mark, so more may be drawn: at most this many times the power. */
#define MOST_OVERDRAFT 4.0

static DpPreview *
make_preview (const DpTilePlan *plan, DpTileStyle style)
{
    const DpJob *job = plan->job;
    DpTilePose pose = dp_tile_pose (job->key);
    DpTileMap map =
        dp_tile_map_square (job->luma->width, job->luma->height,
                            plan->pattern->outer * plan->wave * pose.stretch, pose.angle);
    return dp_preview_new (job->luma, job->opacity, MIN (plan->scale, PREVIEW_WAVE / plan->wave),
                           plan->pattern, &map, style);
}

/* Long waves outlive compression, which limits a smooth picture. Short ones meet less of the host,
 * which limits a textured one once it is cropped. */
static double
balance_wave (const DpTilePlan *plan)
{
    g_autofree guint8 *bits = g_new0 (guint8, plan->pattern->code.k);
    g_autoptr (DpTileDraft) draft =
        dp_tile_draft_new (plan->preview, plan->code, bits, BALANCING_POWER);
    DpRehearsal left = dp_tile_draft_rehearse (draft);
    return plan->wave * exp ((left.cropped_db - left.compressed_db - CROP_SURPLUS_DB) / BALANCE_DB);
}

DpTilePlan *
dp_tile_plan_new (const DpJob *job, guint class_index)
{
    const DpPlane *luma = job->luma;
    double scale = 1;
    for (guint i = 0; i < job->chains->len; i++)
        scale = MIN (scale, dp_chain_scale (job->chains->pdata[i], luma->width, luma->height));

    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (job->key, class_index);
    double size = sqrt ((double) dp_plane_area (luma)), shortest = LEAST_WAVE / scale;
    double largest_tile = MIN (size / sqrt (LEAST_TILES), MIN (luma->width, luma->height));
    if (largest_tile < pattern->outer * shortest)
        return NULL;

    DpTilePlan *plan = g_new0 (DpTilePlan, 1);
    plan->job = job;
    plan->scale = scale;
    double longest = MAX (MIN (size / sqrt (AMPLE_TILES), largest_tile) / pattern->outer, shortest);
    plan->wave = CLAMP (hypot (WAVE_SAMPLES, size / WAVES_PER_SIZE), shortest, longest);
    plan->code = dp_family_code (pattern->class->family, pattern->code.k);
    plan->pattern = g_steal_pointer (&pattern);
    plan->preview = make_preview (plan, DP_TILES_MASKED);

    /* Only a preview at the chains' own scale shows what compression does to each length of wave.
     */
    longest = MIN (longest, PREVIEW_WAVE / scale);
    if (plan->wave < longest) {
        double balanced = balance_wave (plan);
        plan->wave = CLAMP (balanced, shortest, longest);
        dp_preview_free (plan->preview);
        plan->preview = make_preview (plan, DP_TILES_MASKED);
    }
    return plan;
}

void
dp_tile_plan_free (DpTilePlan *plan)
{
    if (!plan)
        return;
    dp_preview_free (plan->preview);
    dp_code_free (plan->code);
    dp_tile_pattern_free (plan->pattern);
    g_free (plan);
}

static gboolean
meets_compression (const DpJob *job)
{
    for (guint i = 0; i < job->chains->len; i++)
        if (dp_chain_harm (job->chains->pdata[i]) & DP_HARM_VALUES)
            return TRUE;
    return FALSE;
}

double
dp_tile_plan_rehearse (const DpTilePlan *plan, const DpTileDraft *draft)
{
    DpRehearsal left = dp_tile_draft_rehearse (draft);
    double compressed_db = meets_compression (plan->job) ? left.compressed_db : INFINITY;
    return MIN (compressed_db, left.cropped_db) - BLIND_LOSS_DB;
}

static DpTileDraft *
draft_strongest (const DpPreview *preview, const DpCode *code, const guint8 *bits, double mse)
{
    DpTileDraft *draft = dp_tile_draft_new (preview, code, bits, mse);
    g_autoptr (DpPlane) marked = dp_preview_try (preview, draft->values);
    double kept = dp_plane_mse (marked, preview->luma) / mse;
    if (kept > 0.85)
        return draft;
    dp_tile_draft_free (draft);
    return dp_tile_draft_new (preview, code, bits, mse / MAX (kept, 1 / MOST_OVERDRAFT));
}

DpTileDraft *
dp_tile_plan_draft (const DpTilePlan *plan, const guint8 *bits, double mse)
{
    return draft_strongest (plan->preview, plan->code, bits, mse);
}

static double
best_margin_db (const DpTilePlan *plan, const DpPreview *preview, const guint8 *bits, double mse)
{
    g_autoptr (DpTileDraft) draft = draft_strongest (preview, plan->code, bits, mse);
    return dp_tile_plan_rehearse (plan, draft);
}

double
dp_tile_plan_strain (DpTilePlan *plan, const guint8 *bits, double mse, double wanted_db)
{
    double margin_db = best_margin_db (plan, plan->preview, bits, mse);
    if (plan->tried_plain || margin_db >= wanted_db)
        return margin_db;

    /* Pages and drawings have no texture to hide a mark in. */
    plan->tried_plain = TRUE;
    DpPreview *plain = make_preview (plan, DP_TILES_PLAIN);
    double plain_db = best_margin_db (plan, plain, bits, mse);
    gboolean worthy = plain_db >= margin_db + WORTHY_GAIN_DB;
    dp_preview_free (worthy ? plan->preview : plain);
    plan->preview = worthy ? plain : plan->preview;
    return worthy ? plain_db : margin_db;
}
