/* The writer of the tiled layout. */
#include "embed/attempt.h"
#include "embed/tiled/colour.h"
#include "embed/tiled/eraser.h"
#include "embed/tiled/planner.h"
#include "extract/tiled/location.h"
#include "image/paint/painter.h"
#include "mark/envelope.h"

/* The painter enlarges a change faithfully from this many samples to the shortest wave. */
#define FAITHFUL_WAVE 4.2
/* A draft is not made anew for less than this change of power, nor at more than twice the last. */
#define LEAST_REDRAFT 0.04
#define MOST_GAIN 2.0
/* To gain a dB of margin, an envelope has to shrink by at least this factor. A forecast that falls
 * short by more than the second figure is of a lost mark, and tells no more than that. */
#define LEAST_SIZE_PER_DB 1.16
#define MOST_SHORTFALL_DB 8.0

typedef struct {
    const DpJob *job;
    DpSurvey *survey;
    DpTilePlanner *planners[DP_TILE_N_MESSAGE_CLASSES];

    /* These belong to the last plan. */
    DpTilePlanner *planner;
    DpTileDraft *draft;
    DpPainter *painter;
    DpPlane *change, *cb;
    double mse;
    gboolean is_measured; /* the cost is of this very change */
} Writer;

static gpointer
writer_new (const DpJob *job, G_GNUC_UNUSED GError **error)
{
    if (!g_str_equal (job->scheme, "auto") &&
        !g_str_equal (job->scheme, dp_family_scheme (dp_tile_classes[0].family)))
        return NULL;
    return g_memdup2 (&(Writer){.job = job, .survey = dp_survey_new_shrunk (job)}, sizeof (Writer));
}

static void
forget_draft (Writer *writer)
{
    g_clear_pointer (&writer->draft, dp_tile_draft_free);
    g_clear_pointer (&writer->painter, dp_painter_free);
    g_clear_pointer (&writer->change, dp_plane_free);
    g_clear_pointer (&writer->cb, dp_plane_free);
}

static void
writer_free (gpointer data)
{
    Writer *writer = data;
    forget_draft (writer);
    for (guint i = 0; i < DP_TILE_N_MESSAGE_CLASSES; i++)
        dp_tile_planner_free (writer->planners[i]);
    dp_survey_free (writer->survey);
    g_free (writer);
}

static void
plan_class (Writer *writer, guint index, GBytes *message, const DpBudget *budget,
            DpForecast *forecast)
{
    if (!writer->planners[index])
        writer->planners[index] = dp_tile_planner_new (writer->job, writer->survey, index);
    DpTilePlanner *planner = writer->planner = writer->planners[index];
    g_autofree guint8 *bits =
        dp_envelope_seal (writer->job->key, message, planner->pattern->code.k / 8);
    forget_draft (writer);
    writer->draft = dp_tile_planner_plan (planner, bits, budget, forecast);
    g_debug ("tiled class %u, waves of %.1f pixels: expecting %.1f dB of margin at mse %.2f, "
             "exposure %.3f",
             planner->pattern->class->number, planner->wave, forecast->margin_db, forecast->mse,
             planner->preview->exposure);
}

/* A class with more capacity may have the smaller tile, so all that hold the message are tried. */
static gboolean
plan_mark (gpointer data, GBytes *message, const DpBudget *budget, DpForecast *forecast)
{
    Writer *writer = data;
    for (guint i = 0; i < DP_TILE_N_MESSAGE_CLASSES; i++)
        if (dp_tile_classes[i].capacity >= g_bytes_get_size (message) &&
            dp_tile_class_fits (writer->job, i)) {
            plan_class (writer, i, message, budget, forecast);
            return TRUE;
        }
    return FALSE;
}

/* Goes down through the classes that fit. A forecast that falls short also rules out the next few
 * of its family. */
static gsize
estimate_capacity (gpointer data, const DpBudget *budget, gsize known, gsize limit)
{
    Writer *writer = data;
    g_autoptr (GBytes) empty = g_bytes_new (NULL, 0);
    DpBudget all = {budget->mse, TRUE, .margin_db = budget->margin_db};
    DpFamily last_family = DP_N_FAMILIES;
    double most_size = 0; /* of an envelope of that family that may keep the margin */

    for (guint i = DP_TILE_N_MESSAGE_CLASSES; i-- > 0 && dp_tile_classes[i].capacity > known;) {
        const DpTileClass *class = &dp_tile_classes[i];
        guint size = class->capacity + DP_ENVELOPE_OVERHEAD;
        if (class->capacity > limit || (class->family == last_family && size > most_size) ||
            !dp_tile_class_fits (writer->job, i))
            continue;
        DpForecast forecast;
        plan_class (writer, i, empty, &all, &forecast);
        double shortfall_db = budget->margin_db - forecast.margin_db;
        if (shortfall_db <= 0)
            return class->capacity;
        last_family = class->family;
        most_size = size / pow (LEAST_SIZE_PER_DB, MIN (shortfall_db, MOST_SHORTFALL_DB));
    }
    return 0;
}

static void
draw (Writer *writer)
{
    const DpPreview *preview = writer->draft->preview;
    const DpJob *job = writer->job;
    double wave = dp_tile_map_side (&preview->map, preview->luma) / preview->pattern->outer;
    int factor = wave < FAITHFUL_WAVE ? 2 : 1;
    dp_plane_free (writer->change);
    writer->change = dp_preview_draw (preview, writer->draft->values,
                                      MIN (factor * preview->luma->width, job->width),
                                      MIN (factor * preview->luma->height, job->height));
}

/* Gives the preview as painting the change would leave it, and sets the cost. */
static DpPlane *
measure (Writer *writer)
{
    const DpPlane *small = writer->draft->preview->luma;
    DpPlane *marked = dp_painter_measure (writer->painter, writer->change, small->width,
                                          small->height, &writer->mse);
    dp_plane_add (marked, small, 1);
    return marked;
}

/* Each draft is corrected for what painting did to the one before. That hardly changes its cost,
 * so the first is not measured again. */
static double
draft_mark (gpointer data, double gain)
{
    Writer *writer = data;
    gboolean is_first = !writer->painter;
    if (is_first) {
        draw (writer);
        writer->painter = dp_painter_new_from_base (dp_canvas_get_painter (writer->job->canvas),
                                                    writer->change, FALSE, writer->job->n_threads);
    } else if (fabs (gain - 1) < LEAST_REDRAFT && writer->is_measured) {
        return writer->mse;
    }
    g_autoptr (DpPlane) marked = measure (writer);
    dp_tile_draft_steer (writer->draft, marked, writer->draft->power * MIN (gain, MOST_GAIN));
    draw (writer);
    writer->is_measured = !is_first;
    if (writer->is_measured)
        dp_plane_free (measure (writer));
    return writer->mse;
}

static double
scale (gpointer data, double factor)
{
    Writer *writer = data;
    dp_plane_scale (writer->change, (float) factor);
    dp_plane_free (measure (writer));
    return writer->mse;
}

static DpChange
finish (gpointer data, double colour_mse)
{
    Writer *writer = data;
    writer->cb = dp_colour_draw (writer->job, writer->draft, colour_mse);
    return (DpChange){writer->change, writer->cb, writer->mse};
}

static DpImage *
paint (gpointer data, GError **error)
{
    Writer *writer = data;
    g_autoptr (DpPainter) painter = g_steal_pointer (&writer->painter);
    dp_painter_set_colour (painter, writer->cb);
    return dp_painter_paint (painter, writer->change, error);
}

/* Bent tiles are often harder to see than to decode. Their score grows with their power, and from
 * about this down it is lost among those of chance. */
#define CHANCE_SIGHTING 6.5

/* The reader measures a mark that it finds. One that it lost is measured with the sender's
 * knowledge, unless it was turned. */
static DpObservation
observe (gconstpointer data, guint index, const DpSearch *search)
{
    const Writer *writer = data;
    const DpChain *chain = writer->job->chains->pdata[index];
    gboolean is_read = search->finding.message != NULL;
    double margin_db = is_read ? search->finding.margin_db : -1;
    const DpTileLocation *location = search->finding.location;
    if (is_read && location && location->sighting > 0)
        margin_db = MIN (
            margin_db, MAX (10 * log10 (location->sighting / CHANCE_SIGHTING), DP_LEAST_MARGIN_DB));
    if (!is_read && !(dp_chain_harm (chain) & (DP_HARM_TURN | DP_HARM_WARP))) {
        double kept = dp_chain_kept_side (chain);
        margin_db =
            dp_tile_draft_margin_db (writer->draft, dp_planes_luma (search->planes), kept, kept);
        margin_db = CLAMP (margin_db, -4, 0);
    }
    return (DpObservation){.channel.transfer = 1, .margin_db = margin_db};
}

static gboolean
learn (gpointer data, guint chain, const DpObservation *seen)
{
    Writer *writer = data;
    DpForecast *proven = &writer->planner->proven;
    if (chain == 0 || seen->margin_db < proven->margin_db)
        *proven = (DpForecast){.mse = writer->draft->power, .margin_db = seen->margin_db};
    return TRUE;
}

const DpWriter dp_tile_writer = {
    .survives = ~0U,
    .most_bytes = DP_TILE_MOST_BYTES,
    .new = writer_new,
    .free = writer_free,
    .estimate_capacity = estimate_capacity,
    .plan = plan_mark,
    .draft = draft_mark,
    .scale = scale,
    .finish = finish,
    .paint = paint,
    .observe = observe,
    .learn = learn,
    .erase = dp_tile_erase,
};
