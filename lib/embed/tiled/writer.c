#include "embed/tiled/writer.h"

#include "embed/tiled/planner.h"
#include "image/paint/painter.h"
#include "mark/envelope.h"

#include <math.h>

/* The search for the faintest mark. Margin rises faster than strength, as less of the mark falls
 * into JPEG's dead zone. */
#define FIRST_POWER 1.6
#define MARGIN_PER_DB 1.2
#define MOST_REHEARSALS 4
#define LONGEST_STEP_DB 5.0
/* After a step this short, another rehearsal would tell nothing new. */
#define SURE_STEP_DB 1.0
#define HOPELESS_MARGIN_DB (-4.0)

/* The painter enlarges a change faithfully from this many samples to the shortest wave. */
#define FAITHFUL_WAVE 4.2
#define USED_SHARE 0.985
/* Below this share of the budget, a correction cannot overspend. */
#define SAFE_SHARE 0.7
/* Clipping can leave a mark that is to spend all short of this share. It is raised a few times. */
#define FULL_SHARE 0.95
#define MOST_RAISES 3
#define MOST_TRIMS 8

typedef struct {
    gboolean tried;
    DpTilePlan *plan;
    double mse, margin_db; /* of the strongest mark, when it was last estimated */
} Class;

typedef struct {
    const DpJob *job;
    Class classes[DP_TILE_N_MESSAGE_CLASSES];
} Writer;

gpointer
dp_tile_writer_new (const DpJob *job, G_GNUC_UNUSED GError **error)
{
    if (!g_str_equal (job->scheme, "auto") &&
        !g_str_equal (job->scheme, dp_family_scheme (dp_tile_classes[0].family)))
        return NULL;
    Writer *writer = g_new0 (Writer, 1);
    writer->job = job;
    return writer;
}

void
dp_tile_writer_free (gpointer data)
{
    Writer *writer = data;
    for (guint i = 0; i < DP_TILE_N_MESSAGE_CLASSES; i++)
        dp_tile_plan_free (writer->classes[i].plan);
    g_free (writer);
}

static DpTilePlan *
plan_class (Writer *writer, guint index)
{
    Class *class = &writer->classes[index];
    if (!class->tried)
        class->plan = dp_tile_plan_new (writer->job, index);
    class->tried = TRUE;
    return class->plan;
}

/* The faintest draft that rehearses with @budget's margin; NULL if that is past the budget. */
static DpTileDraft *
draft_faintest (const DpTilePlan *plan, const guint8 *bits, const DpBudget *budget)
{
    double power = MIN (FIRST_POWER, budget->mse / 2);
    for (int trial = 0; trial < MOST_REHEARSALS && power < budget->mse; trial++) {
        g_autoptr (DpTileDraft) draft = dp_tile_draft_new (plan->preview, plan->code, bits, power);
        double step_db = (budget->margin_db - dp_tile_plan_rehearse (plan, draft)) / MARGIN_PER_DB;
        power *= pow (10, CLAMP (step_db, -LONGEST_STEP_DB, LONGEST_STEP_DB) / 10);
        power = MAX (power, DP_UNSEEN_MSE);
        if (fabs (step_db) < SURE_STEP_DB)
            break;
    }
    return power < budget->mse ? dp_tile_draft_new (plan->preview, plan->code, bits, power) : NULL;
}

static DpPlane *
draw (const DpJob *job, const DpTileDraft *draft)
{
    const DpPreview *preview = draft->preview;
    double wave = dp_tile_map_side (&preview->map, preview->luma) / preview->pattern->outer;
    int factor = wave < FAITHFUL_WAVE ? 2 : 1;
    return dp_preview_draw (preview, draft->values,
                            MIN (factor * preview->luma->width, job->luma->width),
                            MIN (factor * preview->luma->height, job->luma->height));
}

/* Corrects the draft for what painting does to it, and paints it within @mse. */
static DpImage *
paint (const DpJob *job, DpTileDraft *draft, double mse, gboolean spend, GError **error)
{
    const DpPlane *small = draft->preview->luma;
    g_autoptr (DpPlane) change = draw (job, draft);
    g_autoptr (DpPainter) painter = dp_painter_new (job->canvas, change);

    for (int round = 0; round <= MOST_TRIMS; round++) {
        double spent;
        g_autoptr (DpPlane) marked =
            dp_painter_measure (painter, change, small->width, small->height, &spent);
        gboolean content = !spend || spent >= FULL_SHARE * mse || round >= MOST_RAISES;
        if (round > 0 && spent <= mse && content)
            return dp_painter_paint (painter, change, error);

        double room = USED_SHARE * mse / MAX (spent, 1e-6);
        room = pow (room, room < 1 ? 1 + 0.25 * round : 1);
        dp_plane_add (marked, small, 1);
        dp_tile_draft_steer (draft, marked, draft->power * MIN (room, spend ? 2 : 1));
        dp_plane_free (change);
        change = draw (job, draft);
        if (!spend && spent < SAFE_SHARE * mse)
            return dp_painter_paint (painter, change, error);
    }
    return NULL;
}

DpImage *
dp_tile_write (gpointer data, GBytes *message, const DpBudget *budget, GError **error)
{
    Writer *writer = data;
    DpTilePlan *plan = NULL;
    /* A class with more capacity may have the smaller tile. */
    for (guint i = 0; i < DP_TILE_N_MESSAGE_CLASSES && !plan; i++)
        if (dp_tile_classes[i].capacity >= g_bytes_get_size (message))
            plan = plan_class (writer, i);
    if (!plan)
        return NULL;

    g_autofree guint8 *bits =
        dp_envelope_seal (writer->job->key, message, plan->pattern->code.k / 8);
    g_autoptr (DpTileDraft) draft = budget->spend ? NULL : draft_faintest (plan, bits, budget);
    if (!draft) {
        double margin_db = dp_tile_plan_strain (plan, bits, budget->mse, budget->margin_db);
        if (margin_db < HOPELESS_MARGIN_DB)
            return NULL;
        if (!budget->spend && margin_db > budget->margin_db + SURE_STEP_DB)
            draft = draft_faintest (plan, bits, budget);
    }
    gboolean spend = !draft;
    if (spend)
        draft = dp_tile_plan_draft (plan, bits, budget->mse);
    return paint (writer->job, draft, budget->mse, spend, error);
}

static gboolean
class_fits (Writer *writer, guint index, const DpBudget *budget)
{
    Class *class = &writer->classes[index];
    DpTilePlan *plan = plan_class (writer, index);
    if (plan && class->mse != budget->mse) {
        g_autofree guint8 *bits = g_new0 (guint8, plan->pattern->code.k);
        class->mse = budget->mse;
        class->margin_db = dp_tile_plan_strain (plan, bits, budget->mse, budget->margin_db);
    }
    return plan && class->margin_db >= budget->margin_db;
}

gsize
dp_tile_estimate_capacity (gpointer writer, const DpBudget *budget)
{
    /* By bisection: classes below @low fit, and those from @high on do not. */
    guint low = 0, high = DP_TILE_N_MESSAGE_CLASSES;
    while (low < high) {
        guint middle = (low + high - 1) / 2;
        if (class_fits (writer, middle, budget))
            low = middle + 1;
        else
            high = middle;
    }
    return low ? dp_tile_classes[low - 1].capacity : 0;
}
