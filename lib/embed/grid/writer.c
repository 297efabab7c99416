/* The native and scaled layouts, as the embedder drives them.
 *
 *   plan --> project the host --> quantize header and body --> shape --> fit the budget --> paint
 */
#include "embed/grid/draft.h"
#include "embed/grid/mask-solver.h"
#include "extract/grid/reader.h"
#include "extract/grid/spectrum.h"
#include "mark/envelope.h"
#include "mark/key.h"

#include <math.h>

/* A plan that falls this far short is not worth a trial, even to learn from. */
#define HOPELESS_MARGIN_DB (-2.5)
/* The share of the noise that the body stands which shaping may leave in it. */
#define SHAPING_ERROR 0.02
/* Below this transfer a mark fell into a compressor's dead zone, and only strength gets it out. */
#define SWALLOWED_TRANSFER 0.4
#define SWALLOWED_RAISE 3
/* For a longer message, accuracy comes before the size of a JPEG file. */
#define SHORT_MESSAGE_BYTES 300
#define ERASING_STEPS 0.4F

typedef struct {
    const DpJob *job;
    const DpPlane *spectrum;
    DpPlane *own_spectrum;
    DpGridPlanner *planner;
    gint surprised;     /* a chain that the survey skipped has mattered */
    gint swallowed;     /* a chain dropped most of the last mark */
    gboolean can_raise; /* the budget allowed a far stronger one */
    DpGridDraft *draft; /* of the last mark written */
} Writer;

static void
writer_free (gpointer data)
{
    Writer *writer = data;
    dp_grid_draft_free (writer->draft);
    dp_grid_planner_free (writer->planner);
    dp_plane_free (writer->own_spectrum);
    g_free (writer);
}

static gpointer
writer_new (const DpJob *job, GError **error)
{
    if (g_str_equal (job->scheme, "binary"))
        return NULL;
    Writer *writer = g_new0 (Writer, 1);
    writer->job = job;
    writer->spectrum = job->spectrum;
    if (!writer->spectrum)
        writer->spectrum = writer->own_spectrum = dp_spectrum_new_whole (job->luma);
    writer->planner = dp_grid_planner_new (job, writer->spectrum, FALSE, error);
    if (!writer->planner)
        g_clear_pointer (&writer, writer_free);
    return writer;
}

/* Acts on what the last mark's chains showed. If a thorough survey fails, the quick one stands. */
static void
reconsider (Writer *writer)
{
    DpGridPlanner *planner =
        writer->surprised ? dp_grid_planner_new (writer->job, writer->spectrum, TRUE, NULL) : NULL;
    if (planner) {
        dp_grid_planner_free (writer->planner);
        writer->planner = planner;
    }
    if (writer->swallowed)
        dp_grid_planner_insist (writer->planner, SWALLOWED_RAISE * writer->draft->plan.mse);
    writer->surprised = writer->swallowed = FALSE;
}

static gsize
estimate_capacity (gpointer data, const DpBudget *budget)
{
    Writer *writer = data;
    reconsider (writer);
    guint fits = DP_ENVELOPE_OVERHEAD, too_large = 1U << DP_SIZE_CLASS_BITS;
    while (too_large - fits > 1) {
        guint middle = (fits + too_large) / 2;
        DpGridPlan plan;
        if (dp_grid_planner_plan (writer->planner, middle, budget, &plan) &&
            plan.margin_db >= budget->margin_db - 1e-6)
            fits = middle;
        else
            too_large = middle;
    }
    return dp_size_of_class (fits) - DP_ENVELOPE_OVERHEAD;
}

/* Shapes the mark, and changes its step if it costs too much or too little. Returns its cost. */
static double
fit_step (Writer *writer, DpMaskSolver *solver, const DpBudget *budget)
{
    DpGridDraft *draft = writer->draft;
    const DpGridPlan *plan = &draft->plan;
    int number = dp_number_of_step (plan->step);
    for (int round = 0;; round++) {
        double tolerance = SHAPING_ERROR * dp_grid_draft_quantize (draft, number);
        double mse = dp_mask_solver_aim (solver, draft->change, tolerance);
        double step = dp_step_of_number (number), factor = budget->mse / MAX (mse, 1e-9);
        /* A very faint mark costs more through rounding than through its own energy. */
        if (round == 0 && plan->mse > 0.5)
            dp_grid_planner_learn_cost (writer->planner, plan,
                                        mse / plan->mse * pow (plan->step / step, 2));
        int next = dp_number_of_step (step * sqrt (factor));
        if (round == 3 || ABS (next - number) <= (round > 0) || (factor >= 1 && !budget->spend))
            return mse;
        number = next;
    }
}

/* Scales the change by the last few per cent. FALSE if it cannot be brought within the budget. */
static gboolean
trim (DpMaskSolver *solver, double mse, const DpBudget *budget)
{
    if (budget->spend && mse < 0.98 * budget->mse && mse > 0)
        mse = dp_mask_solver_scale (solver, MIN (sqrt (0.99 * budget->mse / mse), 1.05));
    for (int round = 0; round < 6 && mse > budget->mse; round++)
        mse = dp_mask_solver_scale (solver, pow (0.995 * budget->mse / mse, round ? 1 : 0.5));
    return mse <= budget->mse;
}

static DpImage *
write_mark (gpointer data, GBytes *message, const DpBudget *budget, GError **error)
{
    Writer *writer = data;
    const DpJob *job = writer->job;
    guint size_class = dp_class_of_size (g_bytes_get_size (message) + DP_ENVELOPE_OVERHEAD);
    DpGridPlan plan;
    reconsider (writer);
    if (!dp_grid_planner_plan (writer->planner, size_class, budget, &plan) ||
        plan.margin_db < HOPELESS_MARGIN_DB)
        return NULL;
    g_debug (
        "%s ring %d band %u, family %u, ratio %u, step %.1f, alpha %.2f and %.2f, masking %.1f:"
        " expecting %.1f dB of margin at mse %.2f",
        plan.frame.scaled ? "scaled" : "native", plan.frame.ring, plan.header.band,
        plan.header.family, plan.header.ratio, plan.step, plan.header_alpha, plan.body_alpha,
        plan.masking, plan.margin_db, plan.mse);

    writer->can_raise = 2 * plan.mse < budget->mse;
    dp_grid_draft_free (writer->draft);
    const DpGridDraft *draft = writer->draft = dp_grid_draft_new (
        &plan, job->key, message, plan.frame.scaled ? writer->spectrum : job->luma);
    DpBand band = dp_frame_band (&plan.frame, (int) plan.header.band);
    g_autoptr (DpMaskSolver) solver = dp_mask_solver_new (&(DpMaskProblem){
        job->canvas, job->luma, job->opacity, 0, draft->header, draft->body->projection, band,
        plan.masking, .fine = g_bytes_get_size (message) > SHORT_MESSAGE_BYTES});
    double mse = fit_step (writer, solver, budget);
    return trim (solver, mse, budget) ? dp_mask_solver_paint (solver, error) : NULL;
}

static double
observe (gpointer data, guint index, DpSearch *search)
{
    Writer *writer = data;
    const DpGridDraft *draft = writer->draft;
    const DpGridLocation *where = search->finding.detail;
    if (!where && dp_chain_harm (writer->job->chains->pdata[index]) & DP_HARM_TURN)
        return INFINITY;

    DpView view = {draft->plan.frame.scaled ? dp_grid_spectrum (search) : dp_search_luma (search),
                   where ? where->orientation : 0};
    DpChannel seen = dp_grid_draft_measure (draft, view);
    double margin_db = dp_grid_draft_margin_db (draft, seen);
    g_debug ("chain %u: transfer %.2f, noise %.2f, margin %.1f dB, read at %.1f dB", index,
             seen.transfer, seen.noise_variance, margin_db, search->finding.margin_db);
    if (seen.transfer < SWALLOWED_TRANSFER && writer->can_raise)
        g_atomic_int_set (&writer->swallowed, TRUE);
    else if (!dp_grid_planner_learn_channel (writer->planner, &draft->plan, index, seen) &&
             margin_db < draft->plan.margin_db)
        g_atomic_int_set (&writer->surprised, TRUE);
    return margin_db;
}

/* Moves each pilot up or down. A quarter of a step would leave the pilots no coherence, but damage
 * may take more of this change than of the mark. */
static DpImage *
erase (const DpSearch *search, GError **error)
{
    const DpGridLocation *where = search->finding.detail;
    g_autoptr (DpProjection) header = dp_header_projection (&where->frame, search->key);
    g_auto (DpStream) stream;
    float change[DP_HEADER_SAMPLES] = {0};
    dp_key_stream (search->key, "grid erasure", (guint64) (1000 * where->step), &stream);
    for (int i = 0; i < DP_HEADER_PART; i++)
        change[i] =
            (float) where->step * (dp_stream_word (&stream) & 1 ? ERASING_STEPS : -ERASING_STEPS);

    g_autoptr (DpPlane) opacity = dp_image_opacity (search->image);
    g_autoptr (DpMaskSolver) solver = dp_mask_solver_new (
        &(DpMaskProblem){search->image, search->luma, opacity, where->orientation, header, NULL,
                         dp_frame_header_band (&where->frame), .masking = 0.5});
    dp_mask_solver_aim (solver, change, pow (0.02 * where->step, 2));
    return dp_mask_solver_paint (solver, error);
}

const DpLayout dp_grid_layout = {
    .survives = DP_HARM_VALUES | DP_HARM_BITS | DP_HARM_TURN | DP_HARM_SCALE,
    .writer_new = writer_new,
    .writer_free = writer_free,
    .estimate_capacity = estimate_capacity,
    .write = write_mark,
    .observe = observe,
    .search = dp_grid_search,
    .erase = erase,
};
