/* The native and scaled layouts, as the embedder drives them.
 *
 *   plan --> project the host --> quantize header and body --> shape --> fit the budget --> paint
 */
#include "mark/envelope.h"
#include "mark/grid/body.h"
#include "mark/grid/equalizer.h"
#include "mark/grid/moulder.h"
#include "mark/grid/planner.h"
#include "mark/grid/reader.h"
#include "mark/grid/spectrum.h"
#include "mark/key.h"
#include "mark/margin.h"

#include <math.h>

/* A plan that falls this far short is not worth a trial, even to learn from. */
#define HOPELESS_MARGIN_DB (-2.5)
/* The share of the noise that the body stands which shaping may leave in it. */
#define SHAPING_ERROR 0.02

/* The last mark written. Its vectors hold the header's samples, then the body's. */
typedef struct {
    DpPlan plan;
    DpProjection *header;
    DpBody *body;
    float *host, *change;
} Draft;

typedef struct {
    const DpJob *job;
    DpPlane *spectrum;
    DpPlanner *planner;
    Draft draft;
} Writer;

static void
draft_clear (Draft *draft)
{
    dp_projection_free (draft->header);
    dp_body_free (draft->body);
    g_free (draft->host);
    g_free (draft->change);
    *draft = (Draft){0};
}

static void
writer_free (gpointer data)
{
    Writer *writer = data;
    draft_clear (&writer->draft);
    dp_planner_free (writer->planner);
    dp_plane_free (writer->spectrum);
    g_free (writer);
}

static gpointer
writer_new (const DpJob *job, GError **error)
{
    if (g_str_equal (job->scheme, "binary"))
        return NULL;
    Writer *writer = g_new0 (Writer, 1);
    writer->job = job;
    writer->spectrum = dp_spectrum_new_whole (job->luma);
    writer->planner = dp_planner_new (job, writer->spectrum, error);
    if (!writer->planner)
        g_clear_pointer (&writer, writer_free);
    return writer;
}

static gsize
estimate_capacity (gpointer data, const DpBudget *budget)
{
    const Writer *writer = data;
    guint fits = DP_ENVELOPE_OVERHEAD, too_large = 1U << DP_SIZE_CLASS_BITS;
    while (too_large - fits > 1) {
        guint middle = (fits + too_large) / 2;
        DpPlan plan;
        if (dp_planner_plan (writer->planner, middle, budget, &plan) &&
            plan.margin_db >= budget->margin_db - 1e-6)
            fits = middle;
        else
            too_large = middle;
    }
    return dp_size_of_class (fits) - DP_ENVELOPE_OVERHEAD;
}

static void
draft_start (Writer *writer, const DpPlan *plan)
{
    Draft *draft = &writer->draft;
    draft_clear (draft);
    draft->plan = *plan;
    draft->header = dp_header_projection (&plan->frame, writer->job->key);
    draft->body = dp_body_new (&plan->header, draft->header, writer->job->key);

    gsize n = DP_HEADER_SAMPLES + draft->body->projection->n_samples;
    DpView view = {plan->frame.scaled ? writer->spectrum : writer->job->luma, 0};
    draft->host = g_new (float, n);
    draft->change = g_new (float, n);
    dp_projection_read (draft->header, view, draft->host);
    dp_projection_read (draft->body->projection, view, draft->host + DP_HEADER_SAMPLES);
}

/* Works out the change at a step of this number. Returns the error that shaping may leave. */
static double
draft_quantize (Draft *draft, guint8 *bits, int step_number)
{
    const DpPlan *plan = &draft->plan;
    double step = dp_step_of_number (step_number);
    guint8 header_bits[DP_HEADER_SAMPLES];
    dp_header_encode (&plan->header, header_bits);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
        double phase = draft->host[i] / step - draft->header->dither[i] - 0.5 * header_bits[i];
        draft->change[i] = (float) (plan->header_alpha * step * (round (phase) - phase));
    }

    const DpCodeInfo *info = dp_code_info (draft->body->code);
    double unit = step * dp_body_unit (draft->body, &plan->header);
    g_autofree float *target = g_new (float, info->n);
    float *change = draft->change + DP_HEADER_SAMPLES;
    dp_body_put_step (draft->body, bits, step_number);
    dp_body_to_code (draft->body, draft->host + DP_HEADER_SAMPLES, unit, target);
    dp_code_quantize (draft->body->code, bits, target, NULL, change);
    for (gsize i = 0; i < info->n; i++)
        change[i] = (float) (plan->body_alpha * unit) * (change[i] - target[i]);

    double alpha = dp_code_alpha (info);
    return SHAPING_ERROR * alpha * (1 - alpha) * info->mse * unit * unit;
}

/* Shapes the mark, and changes its step if it costs too much or too little. Returns its cost. */
static double
fit_step (Writer *writer, DpMoulder *moulder, guint8 *bits, const DpBudget *budget)
{
    Draft *draft = &writer->draft;
    const DpPlan *plan = &draft->plan;
    int number = dp_number_of_step (plan->step);
    for (int round = 0;; round++) {
        double mse = dp_moulder_aim (moulder, draft->change, draft_quantize (draft, bits, number));
        double step = dp_step_of_number (number), factor = budget->mse / MAX (mse, 1e-9);
        /* A very faint mark costs more through rounding than through its own energy. */
        if (round == 0 && plan->mse > 0.5)
            dp_planner_learn_cost (writer->planner, plan,
                                   mse / plan->mse * pow (plan->step / step, 2));
        int next = dp_number_of_step (step * sqrt (factor));
        if (round == 3 || ABS (next - number) <= (round > 0) || (factor >= 1 && !budget->spend))
            return mse;
        number = next;
    }
}

/* Scales the change by the last few per cent. FALSE if it cannot be brought within the budget. */
static gboolean
trim (DpMoulder *moulder, double mse, const DpBudget *budget)
{
    if (budget->spend && mse < 0.98 * budget->mse && mse > 0)
        mse = dp_moulder_scale (moulder, MIN (sqrt (0.99 * budget->mse / mse), 1.05));
    for (int round = 0; round < 6 && mse > budget->mse; round++)
        mse = dp_moulder_scale (moulder, pow (0.995 * budget->mse / mse, round ? 1 : 0.5));
    return mse <= budget->mse;
}

static DpImage *
write_mark (gpointer data, GBytes *message, const DpBudget *budget, GError **error)
{
    Writer *writer = data;
    const DpJob *job = writer->job;
    const Draft *draft = &writer->draft;
    guint size_class = dp_class_of_size (g_bytes_get_size (message) + DP_ENVELOPE_OVERHEAD);
    DpPlan plan;
    if (!dp_planner_plan (writer->planner, size_class, budget, &plan) ||
        plan.margin_db < HOPELESS_MARGIN_DB)
        return NULL;
    draft_start (writer, &plan);
    g_debug (
        "%s ring %d band %u, family %u, ratio %u, step %.1f, alpha %.2f and %.2f, masking %.1f:"
        " expecting %.1f dB of margin at mse %.2f",
        plan.frame.scaled ? "scaled" : "native", plan.frame.ring, plan.header.band,
        plan.header.family, plan.header.ratio, plan.step, plan.header_alpha, plan.body_alpha,
        plan.masking, plan.margin_db, plan.mse);

    gsize size = draft->body->envelope_size;
    g_autofree guint8 *bits = g_realloc_n (dp_envelope_seal (job->key, message, size), size + 1, 8);
    DpBand band = dp_frame_band (&plan.frame, (int) plan.header.band);
    g_autoptr (DpMoulder) moulder =
        dp_moulder_new (&(DpMoulding){job->canvas, job->luma, job->opacity, 0, draft->header,
                                      draft->body->projection, band, plan.masking});
    double mse = fit_step (writer, moulder, bits, budget);
    return trim (moulder, mse, budget) ? dp_moulder_paint (moulder, error) : NULL;
}

/* Fits an equalizer, with the sender's knowledge, and the transfer in turn. */
static DpPassage
measure_passage (const float *terms, const float *host, const float *change, gsize n)
{
    g_autofree float *samples = g_new (float, n);
    double energy = dp_dot (change, change, n), transfer = 1;
    for (int round = 0; round < 2; round++) {
        for (gsize i = 0; i < n; i++)
            samples[i] = host[i] + (float) transfer * change[i];
        DpEqualizer equalizer = dp_equalizer_fit (terms, samples, n, DP_N_TERMS, NULL);
        dp_equalizer_apply (&equalizer, terms, n, samples);
        for (gsize i = 0; i < n; i++)
            samples[i] -= host[i];
        transfer = dp_dot (samples, change, n) / energy;
    }
    double noise = dp_dot (samples, samples, n) - transfer * transfer * energy;
    return (DpPassage){transfer, MAX (noise, 0) / (double) n};
}

static void
observe (gpointer data, guint index, const DpImage *attacked)
{
    Writer *writer = data;
    const Draft *draft = &writer->draft;
    if (dp_chain_harm (writer->job->chains->pdata[index]) & DP_HARM_TURN)
        return;
    g_autoptr (DpPlane) luma = dp_image_luma (attacked);
    g_autoptr (DpPlane) spectrum = draft->plan.frame.scaled ? dp_spectrum_new_whole (luma) : NULL;
    const DpProjection *body = draft->body->projection;
    g_autofree float *terms = dp_terms_read (body, (DpView){spectrum ? spectrum : luma, 0});
    DpPassage seen = measure_passage (terms, draft->host + DP_HEADER_SAMPLES,
                                      draft->change + DP_HEADER_SAMPLES, body->n_samples);
    g_debug ("chain %u: transfer %.2f, noise %.2f", index, seen.transfer, seen.noise_variance);
    dp_planner_learn_passage (writer->planner, &draft->plan, index, seen);
}

/* Moves each pilot a quarter of a step, up or down, which leaves the pilots no coherence. */
static DpImage *
erase (const DpSearch *search, GError **error)
{
    const DpWhereabouts *where = search->finding.detail;
    g_autoptr (DpProjection) header = dp_header_projection (&where->frame, search->key);
    g_auto (DpStream) stream;
    float change[DP_HEADER_SAMPLES] = {0};
    dp_key_stream (search->key, "grid erasure", (guint64) (1000 * where->step), &stream);
    for (int i = 0; i < DP_HEADER_PART; i++)
        change[i] = (float) where->step * (dp_stream_word (&stream) & 1 ? 0.27F : -0.27F);

    g_autoptr (DpPlane) opacity = dp_image_opacity (search->image);
    g_autoptr (DpMoulder) moulder =
        dp_moulder_new (&(DpMoulding){search->image, search->luma, opacity, where->orientation,
                                      header, NULL, dp_frame_header_band (&where->frame), 1});
    dp_moulder_aim (moulder, change, pow (0.02 * where->step, 2));
    return dp_moulder_paint (moulder, error);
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
