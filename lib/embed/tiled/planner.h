/* The choice of how large and how masked the tiles of one class are on one picture. */
#pragma once

#include "embed/tiled/draft.h"
#include "embed/writer.h"

typedef struct {
    const DpJob *job;
    DpTilePattern *pattern;
    DpCode *code;
    DpPreview *preview;

    double scale; /* the least that a chain brings the picture to */
    double wave;  /* the shortest, in pixels */
    gboolean tried_plain;
} DpTilePlan;

/* NULL if the picture is too small for the class's tiles. */
DpTilePlan *dp_tile_plan_new (const DpJob *job, guint class_index);
void dp_tile_plan_free (DpTilePlan *plan);

/* The margin that @draft is likely to have after the job's worst chain. */
double dp_tile_plan_rehearse (const DpTilePlan *plan, const DpTileDraft *draft);

/* The strongest draft that @mse allows. */
DpTileDraft *dp_tile_plan_draft (const DpTilePlan *plan, const guint8 *bits, double mse);
/* The margin of that draft. If it is below @wanted_db, the plan may change to a preview that is
 * more visible but tougher, which ends the life of all its drafts. */
double dp_tile_plan_strain (DpTilePlan *plan, const guint8 *bits, double mse, double wanted_db);
