/* The writer of the native and scaled layouts.
 *
 *   plan --> project the host --> quantize header and body --> shape under the mask --> paint
 */
#include "embed/writer.h"
#include "embed/grid/draft.h"
#include "embed/grid/mask-solver.h"
#include "extract/grid/reader.h"
#include "image/paint/painter.h"
#include "mark/envelope.h"
#include "mark/key.h"

/* Shaping may leave this share of the noise that the body stands. */
#define SHAPING_ERROR 0.02
/* For a longer message, accuracy comes before the size of a JPEG file. */
#define SHORT_MESSAGE_BYTES 300
#define ERASING_STEPS 0.4F

typedef struct {
    const DpJob *job;
    DpGridPlanner *planner;
    gboolean thorough; /* whether the planner's survey is thorough */

    /* These belong to the last plan. */
    DpGridDraft *draft;
    DpMaskSolver *solver;
    int n_drafts, step_number;
    double mse;
} Writer;

static void
writer_free (gpointer data)
{
    Writer *writer = data;
    dp_mask_solver_free (writer->solver);
    dp_grid_draft_free (writer->draft);
    dp_grid_planner_free (writer->planner);
    g_free (writer);
}

static gpointer
writer_new (const DpJob *job, GError **error)
{
    DpGridPlanner *planner =
        g_str_equal (job->scheme, "binary") ? NULL : dp_grid_planner_new (job, FALSE, error);
    return planner ? g_memdup2 (&(Writer){.job = job, .planner = planner}, sizeof (Writer)) : NULL;
}

/* If a thorough survey fails, the quick one stands. */
static const DpGridPlanner *
get_planner (Writer *writer, const DpBudget *budget)
{
    gboolean is_due = budget->thorough && !writer->thorough;
    DpGridPlanner *planner = is_due ? dp_grid_planner_new (writer->job, TRUE, NULL) : NULL;
    if (planner) {
        dp_grid_planner_free (writer->planner);
        writer->planner = planner;
    }
    writer->thorough |= is_due;
    return writer->planner;
}

static gsize
estimate_capacity (gpointer writer, const DpBudget *budget, G_GNUC_UNUSED gsize known, gsize limit)
{
    const DpGridPlanner *planner = get_planner (writer, budget);
    guint fits = DP_ENVELOPE_OVERHEAD;
    guint too_large = dp_class_of_size (limit + DP_ENVELOPE_OVERHEAD + 1);
    while (too_large - fits > 1) {
        guint middle = (fits + too_large) / 2;
        DpGridPlan plan;
        if (dp_grid_planner_plan (planner, middle, budget, &plan) &&
            plan.margin_db >= budget->margin_db - 1e-6)
            fits = middle;
        else
            too_large = middle;
    }
    return dp_size_of_class (fits) - DP_ENVELOPE_OVERHEAD;
}

static gboolean
plan_mark (gpointer data, GBytes *message, const DpBudget *budget, DpForecast *forecast)
{
    Writer *writer = data;
    const DpJob *job = writer->job;
    guint size_class = dp_class_of_size (g_bytes_get_size (message) + DP_ENVELOPE_OVERHEAD);
    DpGridPlan plan;
    const DpGridPlanner *planner = get_planner (writer, budget);
    if (!dp_grid_planner_plan_with_room (planner, size_class, budget, &plan) &&
        !dp_grid_planner_plan (planner, size_class, budget, &plan))
        return FALSE;
    g_debug (
        "%s ring %d band %u, family %u, ratio %u, step %.1f, alpha %.2f and %.2f, masking %.1f:"
        " expecting %.2f dB of margin at mse %.2f",
        plan.frame.scaled                          ? "scaled"
        : plan.header.version == DP_PACKED_VERSION ? "packed"
                                                   : "native",
        plan.frame.ring, plan.header.band, plan.header.family, plan.header.ratio, plan.step,
        plan.header_alpha, plan.body_alpha, plan.masking, plan.margin_db, plan.mse);

    dp_mask_solver_free (writer->solver);
    dp_grid_draft_free (writer->draft);
    const DpGridDraft *draft = writer->draft = dp_grid_draft_new (
        &plan, job->key, message,
        plan.frame.scaled ? dp_planes_spectrum (dp_canvas_get_planes (job->canvas))
                          : dp_job_luma (job));
    writer->solver = dp_mask_solver_new (
        &(DpMaskProblem){job->canvas->image, dp_job_luma (job), job->opacity, DP_UPRIGHT,
                         draft->header, draft->body->projection, draft->body->band, plan.masking,
                         .fine = g_bytes_get_size (message) > SHORT_MESSAGE_BYTES, .job = job});
    writer->n_drafts = 0;
    writer->step_number = dp_number_of_step (plan.step);
    *forecast = (DpForecast){.mse = plan.mse, .margin_db = plan.margin_db};
    return TRUE;
}

static double
draft_mark (gpointer data, double gain)
{
    Writer *writer = data;
    const DpGridPlan *plan = &writer->draft->plan;
    int number = dp_number_of_step (dp_step_of_number (writer->step_number) * sqrt (gain));
    /* After one correction, a move to the neighbouring step is left to scaling. */
    if (ABS (number - writer->step_number) < MIN (writer->n_drafts, 2))
        return writer->mse;

    double tolerance = SHAPING_ERROR * dp_grid_draft_quantize (writer->draft, number);
    writer->mse = dp_mask_solver_aim (writer->solver, writer->draft->change, tolerance);
    writer->step_number = number;
    /* A very faint mark costs more through rounding than through its own energy. */
    if (writer->n_drafts++ == 0 && plan->mse > 0.5)
        dp_grid_planner_learn_cost (writer->planner, plan,
                                    writer->mse / plan->mse *
                                        pow (plan->step / dp_step_of_number (number), 2));
    return writer->mse;
}

static double
scale (gpointer writer, double factor)
{
    return dp_mask_solver_scale (((Writer *) writer)->solver, factor);
}

/* The solver's planes are large, and the proof needs the memory. */
static DpImage *
paint (gpointer writer, GError **error)
{
    g_autoptr (DpMaskSolver) solver = g_steal_pointer (&((Writer *) writer)->solver);
    return dp_mask_solver_paint (solver, error);
}

static DpObservation
observe (gconstpointer data, guint chain, const DpSearch *search)
{
    const Writer *writer = data;
    const DpGridDraft *draft = writer->draft;
    const DpGridLocation *where =
        search->finding.layout == DP_LAYOUT_GRID ? search->finding.location : NULL;
    if (!where && dp_chain_harm (writer->job->chains->pdata[chain]) & DP_HARM_TURN)
        return (DpObservation){.margin_db = INFINITY};

    DpView view = {
        (draft->plan.frame.scaled ? dp_planes_spectrum : dp_planes_luma) (search->planes),
        where ? where->orientation : DP_UPRIGHT};
    DpChannel seen = dp_grid_draft_measure (draft, view);
    g_debug ("chain %u: transfer %.2f, noise %.2f", chain, seen.transfer, seen.noise_variance);
    return (DpObservation){seen, dp_grid_draft_margin_db (draft, seen)};
}

static gboolean
learn (gpointer data, guint chain, const DpObservation *seen)
{
    const Writer *writer = data;
    return dp_grid_planner_learn_channel (writer->planner, &writer->draft->plan, chain,
                                          seen->channel);
}

/* Moves each pilot up or down. A quarter of a step would leave the pilots no coherence, but damage
 * may take more of this change than of the mark. */
static DpImage *
erase_whole (const DpSearch *search, DpPlanes *planes, GError **error)
{
    const DpGridLocation *where = search->finding.location;
    g_autoptr (DpProjection) header = dp_header_projection (&where->frame, search->key);
    g_auto (DpStream) stream;
    float change[DP_HEADER_SAMPLES] = {0};
    dp_key_stream (search->key, "grid erasure", (guint64) (1000 * where->step), &stream);
    for (int i = 0; i < DP_HEADER_PART; i++)
        change[i] =
            (float) where->step * (dp_stream_word (&stream) & 1 ? ERASING_STEPS : -ERASING_STEPS);

    const DpImage *image = dp_planes_image (planes);
    g_autoptr (DpPlane) opacity = dp_image_opacity (image);
    g_autoptr (DpMaskSolver) solver = dp_mask_solver_new (
        &(DpMaskProblem){image, dp_planes_luma (planes), opacity, where->orientation, header, NULL,
                         dp_frame_header_band (&where->frame), .masking = 0.5});
    dp_mask_solver_aim (solver, change, pow (0.02 * where->step, 2));
    return dp_mask_solver_paint (solver, error);
}

/* A mark in a frame is erased from a copy of its part, whose change is then painted. */
static DpImage *
erase (const DpSearch *search, GError **error)
{
    const DpArea *area = &((const DpGridLocation *) search->finding.location)->reframed;
    if (area->width == 0)
        return erase_whole (search, search->planes, error);

    const DpPlane *luma = dp_planes_luma (search->planes);
    g_autoptr (DpPlane) part = dp_area_cut (area, luma);
    g_autoptr (DpImage) copy = dp_image_new_from_plane (part, error);
    g_autoptr (DpPlanes) planes = copy ? dp_planes_new (copy) : NULL;
    g_autoptr (DpImage) erased = planes ? erase_whole (search, planes, error) : NULL;
    if (!erased)
        return NULL;
    g_autoptr (DpPlane) difference = dp_image_luma (erased);
    g_autoptr (DpPlane) change = dp_plane_new (luma->width, luma->height);
    dp_plane_add (difference, dp_planes_luma (planes), -1);
    dp_area_paste (area, difference, change);
    g_autoptr (DpPainter) painter = dp_painter_new (dp_planes_image (search->planes), change);
    return dp_painter_paint (painter, change, error);
}

const DpWriter dp_grid_writer = {
    .survives = DP_HARM_VALUES | DP_HARM_BITS | DP_HARM_TURN | DP_HARM_SCALE,
    .most_bytes = DP_MAX_MESSAGE_BYTES,
    .new = writer_new,
    .free = writer_free,
    .estimate_capacity = estimate_capacity,
    .plan = plan_mark,
    .draft = draft_mark,
    .scale = scale,
    .paint = paint,
    .observe = observe,
    .learn = learn,
    .erase = erase,
};
