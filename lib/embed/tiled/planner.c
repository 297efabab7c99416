#include "embed/tiled/planner.h"

#include "embed/perception/look.h"

#include <math.h>

/* The shortest wave is a blend of these two lengths: so many samples, which is what outlives
 * halving and JPEG, and so many to the square root of the area, which outlives a messenger. */
#define WAVE_SAMPLES 6.4
#define WAVES_PER_SIZE 210.0
/* The shortest wave spans at most so many samples on a preview. */
#define PREVIEW_WAVE 4.4
/* A tile for a short message is about this many of them wide. */
#define TYPICAL_OUTER 21.0
/* Fine tiles have waves of this share of the usual length. */
#define FINE_SHARE 0.6
#define LEAST_TILES 4.0
#define AMPLE_TILES 12.0
/* The reader's top rung holds no more of the shortest waves to the square root of the area. */
#define MOST_WAVES_PER_SIZE 380.0

/* At this power, a crop should leave this much more margin than compression, since crops can be
 * harsher than the one that was named, and short waves show less. The difference moves by the last
 * figure as waves grow by e. */
#define BALANCING_POWER 2.5
#define CROP_SURPLUS_DB 5.0
#define BALANCE_DB 30.0

/* A mark that is unseen still keeps to this share of the budget, to leave some for colour. */
#define UNSEEN_SHARE 0.7

/* The blind search and the painter's rounding lose this much more than the survey shows, but not
 * of a long mark, with its many pilots and its clear lattice. */
#define BLIND_LOSS_DB 0.8
/* The plain style shows more, so it has to gain this much. */
#define WORTHY_GAIN_DB 1.0
/* It is tried when a fixed strength leaves less margin than this against damage that nobody names,
 * and when the square of the masked style's visibility is more than this. */
#define AMPLE_MARGIN_DB 5.0
#define PLAIN_TO_SEE 1.4
/* Clipping takes away from a mark, so more may be drawn: at most this many times the power. */
#define MOST_OVERDRAFT 4.0

/* The search for the faintest mark starts at this power. Margin rises faster than strength, as less
 * of the mark falls into JPEG's dead zone. */
#define FIRST_POWER 1.6
#define MARGIN_PER_DB 1.2
#define MOST_SURVEYS 4
#define LONGEST_STEP_DB 5.0
/* After a step this short, another survey would tell nothing new. */
#define SURE_STEP_DB 1.0

double
dp_tile_usual_wave (const DpJob *job)
{
    return MIN (hypot (WAVE_SAMPLES, sqrt (dp_job_area (job)) / WAVES_PER_SIZE),
                MIN (job->width, job->height) / TYPICAL_OUTER);
}

/* Gives the length that the shortest wave must have, in pixels. */
static double
least_wave (const DpJob *job)
{
    return MAX (DP_TILE_LEAST_WAVE / dp_survey_least_scale (job, DP_HARM_SCALE),
                sqrt (dp_job_area (job)) / MOST_WAVES_PER_SIZE);
}

/* Gives the side of a tile of which the picture holds @count. */
static double
side_for_count (const DpJob *job, double count)
{
    return MIN (sqrt (dp_job_area (job) / count), MIN (job->width, job->height));
}

gboolean
dp_tile_class_fits (const DpJob *job, guint class_index)
{
    return dp_tile_class_outer (&dp_tile_classes[class_index]) * least_wave (job) <=
           side_for_count (job, LEAST_TILES);
}

typedef struct {
    const DpTileDraft *draft;
    double *margins_db;
} Measuring;

static void
measure (guint index, const DpImage *arrived, gpointer data, G_GNUC_UNUSED GError **error)
{
    const Measuring *work = data;
    const DpPlane *probe = work->draft->preview->luma;
    g_autoptr (DpPlane) luma = dp_image_luma (arrived);
    work->margins_db[index] =
        dp_tile_draft_margin_db (work->draft, luma, (double) luma->width / probe->width,
                                 (double) luma->height / probe->height);
}

/* The least margins after the chains that cut the picture, and after the others. */
typedef struct {
    double cut_db, whole_db;
} Margins;

/* A chain that cannot run on the preview is left to the proof, which also reports its error. */
static Margins
survey_draft (const DpTilePlanner *planner, const DpTileDraft *draft)
{
    const GPtrArray *chains = planner->survey->chains;
    g_autoptr (DpPlane) marked = dp_preview_try (draft->preview, draft->values);
    g_autoptr (DpImage) probe = dp_image_new_from_plane (marked, NULL);
    g_autofree double *margins_db = g_new (double, chains->len);
    Margins least = {DP_MAX_MARGIN_DB, DP_MAX_MARGIN_DB};

    if (!probe || !dp_survey_run (chains, probe, (DpSeeds){0}, planner->job->n_threads, NULL,
                                  measure, &(Measuring){draft, margins_db}, NULL))
        return least;
    for (guint i = 0; i < chains->len; i++) {
        double *worst =
            dp_chain_harm (chains->pdata[i]) & DP_HARM_CUT ? &least.cut_db : &least.whole_db;
        *worst = MIN (*worst, margins_db[i]);
    }
    return least;
}

/* Surveys use one codeword for every message, so that all copies of a picture can share them. */
static DpTileDraft *
draft_probe (const DpTilePlanner *planner, double power)
{
    g_autofree guint8 *bits = g_new0 (guint8, planner->pattern->code.k);
    return dp_tile_draft_new (planner->preview, planner->code, bits, power);
}

typedef struct {
    const DpTilePlanner *planner;
    double power;
} Surveying;

static gpointer
survey_power (gconstpointer data, G_GNUC_UNUSED GError **error)
{
    const Surveying *work = data;
    g_autoptr (DpTileDraft) draft = draft_probe (work->planner, work->power);
    Margins left = survey_draft (work->planner, draft);
    return g_memdup2 (&left, sizeof left);
}

static double
forecast_margin_db (const DpTilePlanner *planner, double power)
{
    static const DpMemoType type = {survey_power, g_free};
    const Margins *left = dp_memo_get (
        planner->job->canvas->memo, &type, &(Surveying){planner, power}, NULL,
        "survey of %s for tile class %u, wave %.17g, style %d, power %.17g", planner->job->name,
        planner->class_index, planner->wave, planner->style, power);
    return MIN (left->cut_db, left->whole_db) -
           (dp_tile_class_is_long (planner->pattern->class) ? 0 : BLIND_LOSS_DB);
}

static DpPreview *
make_preview (const DpTilePlanner *planner, DpTileStyle style)
{
    const DpJob *job = planner->job;
    DpTilePose pose = dp_tile_pose (job->key);
    DpTileMap map =
        dp_tile_map_square (job->width, job->height,
                            planner->pattern->outer * planner->wave * pose.stretch, pose.angle);
    return dp_preview_new (dp_job_luma (job), job->opacity,
                           MIN (planner->scale, PREVIEW_WAVE / planner->wave), planner->pattern,
                           &map, style);
}

/* Long waves outlive compression, which limits a smooth picture. Short ones meet less of the host,
 * which limits a textured one once it is cropped. */
static double
balance_wave (const DpTilePlanner *planner)
{
    g_autoptr (DpTileDraft) draft = draft_probe (planner, BALANCING_POWER);
    Margins left = survey_draft (planner, draft);
    if (MAX (left.cut_db, left.whole_db) == DP_MAX_MARGIN_DB)
        return planner->wave;
    return planner->wave * exp ((left.cut_db - left.whole_db - CROP_SURPLUS_DB) / BALANCE_DB);
}

/* Makes the planner that the memo keeps. @data is one that has only its job, survey and class. */
static gpointer
make_first (gconstpointer data, G_GNUC_UNUSED GError **error)
{
    const DpTilePlanner *blank = data;
    const DpJob *job = blank->job;
    double scale = dp_survey_least_scale (job, DP_HARM_SCALE);
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (job->key, blank->class_index);
    double shortest = least_wave (job);

    DpTilePlanner *planner = g_memdup2 (blank, sizeof *blank);
    planner->scale = scale;
    double longest = MAX (side_for_count (job, AMPLE_TILES) / pattern->outer, shortest);
    planner->wave =
        CLAMP (job->wants_fine ? FINE_SHARE * dp_tile_usual_wave (job) : dp_tile_usual_wave (job),
               shortest, longest);
    planner->code = dp_family_code (pattern->class->family, pattern->code.k);
    planner->pattern = g_steal_pointer (&pattern);
    planner->preview = make_preview (planner, DP_TILES_MASKED);

    /* Only a preview at the chains' own scale shows what compression does to each wavelength. */
    longest = MIN (longest, PREVIEW_WAVE / scale);
    if (planner->wave < longest && !job->wants_fine) {
        double balanced = balance_wave (planner);
        planner->wave = CLAMP (balanced, shortest, longest);
        dp_preview_free (planner->preview);
        planner->preview = make_preview (planner, DP_TILES_MASKED);
    }
    return planner;
}

static void
free_first (gpointer data)
{
    DpTilePlanner *planner = data;
    dp_preview_free (planner->preview);
    dp_code_free (planner->code);
    dp_tile_pattern_free (planner->pattern);
    g_free (planner);
}

DpTilePlanner *
dp_tile_planner_new (const DpJob *job, const DpSurvey *survey, guint class_index)
{
    static const DpMemoType type = {make_first, free_first};
    DpTilePlanner blank = {job, survey, class_index, .style = DP_TILES_MASKED};
    const DpTilePlanner *first = dp_memo_get (job->canvas->memo, &type, &blank, NULL,
                                              "preview for %s, tile class %u, fine %d", job->name,
                                              class_index, job->wants_fine);
    DpTilePlanner *planner = g_memdup2 (first, sizeof *first);
    planner->job = job;
    planner->survey = survey;
    return planner;
}

void
dp_tile_planner_free (DpTilePlanner *planner)
{
    g_free (planner);
}

/* Gives the power at which the tiles show by @visibility. */
static double
power_to_show (const DpTilePlanner *planner, double visibility)
{
    double per_level = dp_look_predict (planner->wave, planner->preview->exposure);
    return pow (visibility / MAX (per_level, 1e-3), 2);
}

/* Forecasts the faintest mark that has the budget's margin, or else the strongest that is unseen.
 * Its power may be beyond the budget. */
static DpForecast
forecast_faintest (const DpTilePlanner *planner, const DpBudget *budget)
{
    gboolean is_proven = planner->proven.mse > 0, is_sure = FALSE;
    double least = MIN (power_to_show (planner, budget->visibility), UNSEEN_SHARE * budget->mse);
    double first = least;
    if (least == 0) {
        least = DP_UNSEEN_MSE;
        /* On a large picture, the faintest mark that is worth making is often enough. */
        first = MIN (dp_job_is_large (planner->job) ? least : FIRST_POWER, budget->mse / 2);
    }
    DpForecast forecast = is_proven ? planner->proven : (DpForecast){.mse = first};
    for (int i = 0; i < MOST_SURVEYS && !is_sure && (i == 0 || forecast.mse < budget->mse); i++) {
        if (!is_proven)
            forecast.margin_db = forecast_margin_db (planner, forecast.mse);
        double step_db = (budget->margin_db - forecast.margin_db) / MARGIN_PER_DB;
        double least_db = 10 * log10 (least / forecast.mse);
        step_db = CLAMP (step_db, -LONGEST_STEP_DB, LONGEST_STEP_DB);
        forecast.is_unseen = step_db < least_db;
        step_db = MAX (step_db, least_db);
        forecast.mse *= pow (10, step_db / 10);
        forecast.margin_db += MARGIN_PER_DB * step_db;
        is_sure = is_proven || fabs (step_db) < SURE_STEP_DB;
    }
    return forecast;
}

/* Gives the power that leaves a cost of @mse after clipping, and forecasts that mark. */
static double
forecast_strongest (const DpTilePlanner *planner, double mse, DpForecast *forecast)
{
    g_autoptr (DpTileDraft) draft = draft_probe (planner, mse);
    g_autoptr (DpPlane) marked = dp_preview_try (planner->preview, draft->values);
    double kept = dp_plane_mse (marked, planner->preview->luma) / mse;
    double power = kept > 0.85 ? mse : mse / MAX (kept, 1 / MOST_OVERDRAFT);
    *forecast = (DpForecast){.mse = mse, .margin_db = forecast_margin_db (planner, power)};
    return power;
}

static gpointer
make_plain_preview (gconstpointer planner, G_GNUC_UNUSED GError **error)
{
    return make_preview (planner, DP_TILES_PLAIN);
}

/* Gives the planner as it would be in the plain style, which is tried only once. */
static DpTilePlanner
in_plain_style (DpTilePlanner *planner)
{
    static const DpMemoType type = {make_plain_preview, (GDestroyNotify) dp_preview_free};
    planner->tried_plain = TRUE;
    DpTilePlanner plain = *planner;
    plain.preview =
        (DpPreview *) dp_memo_get (planner->job->canvas->memo, &type, planner, NULL,
                                   "plain preview for %s, tile class %u, wave %.17g",
                                   planner->job->name, planner->class_index, planner->wave);
    plain.style = DP_TILES_PLAIN;
    plain.proven.mse = 0;
    return plain;
}

/* Pages and drawings have no texture to hide a mark in. Where the masked one of @forecast shows,
 * this changes to the plain style if that shows less. */
static void
try_plain_for_looks (DpTilePlanner *planner, const DpBudget *budget, DpForecast *forecast)
{
    double shown = forecast->mse / power_to_show (planner, 1);
    if (planner->tried_plain || budget->visibility == 0 || shown < PLAIN_TO_SEE)
        return;
    DpTilePlanner plain = in_plain_style (planner);
    DpForecast other = forecast_faintest (&plain, budget);
    if (other.mse / power_to_show (&plain, 1) < shown ||
        (forecast->mse >= budget->mse && other.mse < forecast->mse)) {
        *planner = plain;
        *forecast = other;
    }
}

/* Changes to the plain style if that leaves clearly more margin than the @masked one. */
static gboolean
try_plain_for_margin (DpTilePlanner *planner, const DpForecast *masked)
{
    DpTilePlanner plain = in_plain_style (planner);
    DpForecast forecast;
    forecast_strongest (&plain, masked->mse, &forecast);
    if (forecast.margin_db < masked->margin_db + WORTHY_GAIN_DB)
        return FALSE;
    *planner = plain;
    return TRUE;
}

DpTileDraft *
dp_tile_planner_plan (DpTilePlanner *planner, const guint8 *bits, const DpBudget *budget,
                      DpForecast *forecast)
{
    if (!budget->spend) {
        *forecast = forecast_faintest (planner, budget);
        try_plain_for_looks (planner, budget, forecast);
        if (forecast->mse < budget->mse)
            return dp_tile_draft_new (planner->preview, planner->code, bits, forecast->mse);
    }
    double power = forecast_strongest (planner, budget->mse, forecast);
    double wanted_db =
        budget->spend && budget->visibility > 0 ? AMPLE_MARGIN_DB : budget->margin_db;
    gboolean has_passed = planner->proven.margin_db >= budget->margin_db;
    if (!planner->tried_plain && !has_passed && forecast->margin_db < wanted_db &&
        try_plain_for_margin (planner, forecast))
        return dp_tile_planner_plan (planner, bits, budget, forecast);
    return dp_tile_draft_new (planner->preview, planner->code, bits, power);
}
