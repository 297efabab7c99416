/* A code stands a noise of T times its quantization error D, where T = 1 / (1 + threshold SNR).
 * A mark that adds alpha times that error, through a channel with transfer t and noise N, arrives
 * if
 *
 *     (1 - alpha t)^2 D + margin N  <=  T D,
 *
 * and costs alpha^2 D for each sample. The planner solves this for every frame, band and code, and
 * takes the plan that is hardest to see among those that the budget allows. */
#include "embed/grid/planner.h"

#include "dsp/resample.h"
#include "embed/grid/visibility.h"
#include "embed/perception/mask.h"
#include "extract/grid/sync.h"
#include "mark/envelope.h"
#include "mark/grid/body.h"
#include "mark/grid/spectrum.h"

#include <math.h>

/* The mask for the probe and for predictions has at most this many samples. */
#define MASK_AREA 400e3

/* On blank ground a compressor drops a change of less than about one level. */
#define BLANK_GROUND_MSE 0.6
#define LEAST_PROBE_TRANSFER 0.45

/* With a fixed strength, margin is worth more than invisibility until there is this much. */
#define AMPLE_MARGIN_DB 6.0
#define SCANT_MARGIN_DB 2.5
#define LEAST_STEP 0.5
/* A mark that nobody could see is given up to this much more power than it needs. */
#define FREE_RAISE 1.6
/* Part of a margin is meant for other encoders. The optional chains are those encoders, so their
 * noise counts only this much. */
#define OPTIONAL_WEIGHT 0.7

/* A packed body has at least this many bytes. A message of more than a quarter of that is padded,
 * so that it fits where a longer one does. */
#define LEAST_PACKED_BYTES 1024
#define LEAST_PADDED_BYTES (LEAST_PACKED_BYTES / 4 + DP_ENVELOPE_OVERHEAD + 1)
/* It is for messages that format 1 leaves less margin than the first figure. It has to add the
 * second, as readers of format 1 cannot read it. */
#define PACKING_MARGIN_DB 2.0
#define LEAST_PACKING_GAIN_DB 0.1
/* A header is given at most this coherence. That of a packed body need only come near the step,
 * since the reader also tries the exact ones. But a compressor drops more of so faint a header than
 * of the probe, so it is only for noise that is white within this factor. */
#define MOST_COHERENCE 0.85
#define FAINT_COHERENCE 0.58
#define WHITE_RATIO 1.25

#define N_MASKINGS 3
/* Long waves that are crowded into the roughest places show there. */
#define MOST_SCALED_MASKING 0.6
/* A survey counts as this share of the work that is left. */
#define SURVEYING_SHARE 0.15

struct DpGridPlanner {
    const DpJob *job;
    DpGridChannels *channels;
    DpVisibility visibility;
    double least_mse;                   /* of a mark that is not swallowed */
    double cost_factors[2][N_MASKINGS]; /* learnt, for native and scaled */
};

/* One frame and band, as the chains pass them. The last chain is the undamaged picture. */
typedef struct {
    DpFrame frame;
    guint n_chains;
    DpChannel *header, *body;
    double least_step, most_coherence;
    const DpPacking *packing; /* NULL unless the body is packed */
} Setting;

typedef struct {
    const DpGridPlanner *planner;
    guint size_class;
    const DpBudget *budget;
    double optional_weight; /* as for dp_grid_channels_predict */
    DpGridPlan best;
    double best_score;
} Choice;

/* On blank ground a compressor drops a faint probe whole, which says nothing of a stronger mark. */
static gboolean
is_swallowed (const DpGridChannels *channels, const DpPlane *luma)
{
    guint n = dp_grid_channels_count (channels);
    g_autofree DpChannel *each = g_new (DpChannel, n);
    DpFrame frame = dp_frame_scaled (0, dp_aspect_of (luma->width, luma->height));
    gboolean swallowed = !dp_grid_channels_predict (
        channels, (DpGridSites){&frame, dp_frame_header_band (&frame), NULL}, 0, each);
    for (guint i = 0; i < n && !swallowed; i++)
        swallowed = each[i].transfer < LEAST_PROBE_TRANSFER;
    return swallowed;
}

static gpointer
make_mask (gconstpointer data, G_GNUC_UNUSED GError **error)
{
    const DpJob *job = data;
    double shrink = MIN (1, sqrt (MASK_AREA / dp_job_area (job)));
    g_autoptr (DpPlane) small =
        dp_plane_resize (dp_job_luma (job), (int) ceil (shrink * job->width),
                         (int) ceil (shrink * job->height), DP_FILTER_BILINEAR);
    return dp_mask_new (small, job->opacity, 0.5);
}

typedef struct {
    const DpJob *job;
    gboolean thorough;
} Surveying;

/* Makes a planner that has learnt nothing, and has no job. */
static gpointer
survey_chains (gconstpointer data, GError **error)
{
    static const DpMemoType type = {make_mask, (GDestroyNotify) dp_plane_free};
    const Surveying *work = data;
    const DpJob *job = work->job;
    if (!dp_progress_begin (job->progress, "surveying", SURVEYING_SHARE, error))
        return NULL;
    const DpPlane *mask = dp_memo_get (job->canvas->memo, &type, job, NULL, "probe's mask");

    DpGridPlanner planner = {NULL, dp_grid_channels_new (job, mask, FALSE, work->thorough, error),
                             .cost_factors = {{1, 1, 1}, {1, 1, 1}}};
    if (planner.channels && is_swallowed (planner.channels, dp_job_luma (job))) {
        dp_grid_channels_free (planner.channels);
        planner.least_mse = BLANK_GROUND_MSE;
        planner.channels = dp_grid_channels_new (job, mask, TRUE, work->thorough, error);
    }
    g_autoptr (DpPlane) variance = dp_plane_copy (mask);
    dp_plane_multiply (variance, mask);
    dp_visibility_init (&planner.visibility, variance, job->width, job->height);
    return planner.channels ? g_memdup2 (&planner, sizeof planner) : NULL;
}

DpGridPlanner *
dp_grid_planner_new (const DpJob *job, gboolean thorough, GError **error)
{
    static const DpMemoType type = {survey_chains, (GDestroyNotify) dp_grid_planner_free};
    const DpGridPlanner *first =
        dp_memo_get (job->canvas->memo, &type, &(Surveying){job, thorough}, error,
                     "%s grid survey of %s", thorough ? "thorough" : "quick", job->name);
    if (!first)
        return NULL;
    DpGridPlanner *planner = g_memdup2 (first, sizeof *first);
    planner->job = job;
    planner->channels = dp_grid_channels_copy (first->channels);
    return planner;
}

void
dp_grid_planner_free (DpGridPlanner *planner)
{
    if (planner)
        dp_grid_channels_free (planner->channels);
    g_free (planner);
}

/* Returns the least error D at which the body passes every chain, or 0, and sets its alpha. */
static double
size_body (const Setting *setting, const DpCodeInfo *info, double *best_alpha)
{
    double nominal = dp_code_alpha (info), best = 0;
    /* Less than the nominal alpha never pays; more makes up for a transfer below 1. */
    for (int i = 0; i < 24; i++) {
        double alpha = nominal * (1 + i * (1 - nominal) / 8), error = 1e-6;
        for (guint r = 0; r < setting->n_chains && error > 0; r++) {
            const DpChannel *channel = &setting->body[r];
            double room = dp_code_tolerance (info, alpha * channel->transfer) / info->mse;
            error = room > 0.15 * (1 - nominal) ? MAX (error, channel->noise_variance / room) : 0;
        }
        if (error > 0 && (best == 0 || alpha * alpha * error < *best_alpha * *best_alpha * best)) {
            best = error;
            *best_alpha = alpha;
        }
    }
    return best;
}

static gboolean
header_passes (const Setting *setting, double step, double alpha, double coherence)
{
    for (guint r = 0; r < setting->n_chains; r++) {
        double own = G_PI * MAX (fabs (1 - alpha * setting->header[r].transfer), 1e-3);
        double noise = 2 * G_PI * G_PI * setting->header[r].noise_variance / (step * step);
        if (sin (own) / own * exp (-noise) < coherence)
            return FALSE;
    }
    return TRUE;
}

/* Takes the faintest header that outlasts the body, for a body with an @eighth of its period at no
 * margin, and @raise times that as written. A long body can afford one that also equalizes well.
 * The header's alpha is never below the body's: on a blank host the reader takes it for a gain. */
static gboolean
size_header (const Setting *setting, gsize n, double eighth, double raise, DpGridPlan *plan)
{
    double coherence =
        CLAMP (0.45 + 0.27 * log10 ((double) n / 2000), 0.45, setting->most_coherence);
    double best = INFINITY;
    for (guint ratio = 0; ratio < DP_N_RATIOS; ratio++) {
        double step = dp_step_ratios[ratio] * eighth;
        if (step * raise < setting->least_step * (1 - 1e-9))
            continue;
        for (int i = 0; i < 20; i++) {
            double alpha = MAX (plan->body_alpha, 0.5) + 0.05 * i;
            if (alpha * step >= best || alpha > 1.5)
                break;
            if (header_passes (setting, step, alpha, coherence)) {
                best = alpha * step;
                plan->header.ratio = ratio;
                plan->header_alpha = alpha;
                plan->step = step * raise;
            }
        }
    }
    return isfinite (best);
}

static double
mean_square_alpha (const DpPacking *packing, double alpha)
{
    if (!packing)
        return alpha * alpha;
    double mean = 0;
    for (int rank = 0; rank < packing->band.high; rank++)
        mean +=
            packing->shares[rank] * pow (dp_tilted_alpha (alpha, packing->noise_factors[rank]), 2);
    return mean;
}

/* Sizes a plan for a margin of @raise in amplitude, or more if the step must be larger. */
static gboolean
size_mark (const Setting *setting, const DpCodeInfo *info, double area, double raise,
           DpGridPlan *plan)
{
    double rms = sqrt (size_body (setting, info, &plan->body_alpha));
    if (rms == 0)
        return FALSE;
    double eighth = rms / sqrt (info->mse) * info->period / 8;
    raise = MAX (raise, setting->least_step / (dp_step_ratios[DP_N_RATIOS - 1] * eighth));
    if (!size_header (setting, info->n, eighth, raise, plan))
        return FALSE;
    plan->margin_db = 20 * log10 (raise);
    plan->mse = ((double) info->n * mean_square_alpha (setting->packing, plan->body_alpha) *
                     pow (rms * raise, 2) +
                 DP_HEADER_SAMPLES * pow (plan->header_alpha * plan->step, 2) / 12) /
                area;
    return TRUE;
}

static double
most_masking (const DpFrame *frame)
{
    return frame->scaled ? MOST_SCALED_MASKING : 1;
}

static void
consider_maskings (Choice *choice, const DpGridPlan *bare, DpBand band, gsize n, int n_levels)
{
    const DpGridPlanner *planner = choice->planner;
    const DpBudget *budget = choice->budget;
    for (int level = 0; level < n_levels; level++) {
        DpGridPlan plan = *bare;
        plan.masking = most_masking (&bare->frame) * level / (N_MASKINGS - 1);
        DpMaskingCost cost =
            dp_visibility_predict (&planner->visibility, &plan.frame, band, n, plan.masking);
        plan.mse *= cost.energy * planner->cost_factors[plan.frame.scaled][level];

        double factor = budget->mse / plan.mse, within_reach = plan.margin_db + 10 * log10 (factor);
        double enough =
            budget->spend ? MAX (AMPLE_MARGIN_DB, budget->margin_db) : budget->margin_db;
        double score = 4 * MIN (within_reach, enough) + 20 * MIN (within_reach, SCANT_MARGIN_DB) -
                       10 * log10 (bare->mse * cost.visibility);
        /* Beside tiles, which already show as much as they may, nothing is spent to be safe. */
        double least = budget->visibility > 0
                           ? planner->least_mse / 3
                           : MAX (planner->least_mse, MIN (DP_UNSEEN_MSE, FREE_RAISE * plan.mse));
        if (!budget->spend)
            factor = MIN (factor, MAX (MAX (least, budget->least_mse) / plan.mse, 1));
        plan.step *= sqrt (factor);
        plan.mse *= factor;
        plan.margin_db += 10 * log10 (factor);
        if (score > choice->best_score) {
            choice->best = plan;
            choice->best_score = score;
        }
    }
}

/* Returns FALSE if the body does not fit, or the job may not have its code. A sample of a picture
 * must not gain by a code that is too short for the whole. */
static gboolean
describe_code (const DpJob *job, const DpGridPlan *plan, DpCodeInfo *info)
{
    DpFamily family = plan->header.family;
    return dp_body_info (&plan->frame, &plan->header, info) &&
           !(dp_family_is_long (family) && job->canvas->is_sample) &&
           (g_str_equal (job->scheme, "auto") ||
            g_str_equal (job->scheme, dp_family_scheme (family)));
}

static gboolean
size_for_budget (const Choice *choice, const Setting *setting, const DpCodeInfo *info,
                 DpGridPlan *plan)
{
    double area = plan->frame.scaled ? DP_SCALED_AREA : dp_job_area (choice->planner->job);
    return size_mark (setting, info, area, pow (10, choice->budget->margin_db / 20), plan);
}

static gboolean
predict (const Choice *choice, DpGridSites sites, DpChannel *each)
{
    return dp_grid_channels_predict (choice->planner->channels, sites, choice->optional_weight,
                                     each);
}

static void
consider_bands (Choice *choice, Setting setting)
{
    for (int index = 0; index < dp_frame_count_bands (&setting.frame); index++) {
        DpBand band = dp_frame_band (&setting.frame, index);
        if (!predict (choice, (DpGridSites){&setting.frame, band, NULL}, setting.body))
            continue;
        for (guint family = 0; family < DP_N_FAMILIES; family++) {
            DpGridPlan plan = {
                setting.frame, {DP_MARK_VERSION, family, choice->size_class, index, 0}, .mse = 0};
            DpCodeInfo info;
            if (describe_code (choice->planner->job, &plan, &info) &&
                size_for_budget (choice, &setting, &info, &plan))
                consider_maskings (choice, &plan, band, info.n, N_MASKINGS);
        }
    }
}

static gboolean
is_noise_white (const Choice *choice, const Setting *setting)
{
    DpGridSites all = {&setting->frame, {0, DP_N_BLOCK_RANKS}, NULL};
    gboolean is_white = predict (choice, all, setting->body);
    for (guint r = 0; r < setting->n_chains && is_white; r++)
        is_white = setting->body[r].noise_variance <=
                   WHITE_RATIO * setting->header[r].noise_variance + 1e-3;
    return is_white;
}

/* A packed body is the last resort, and has no power to spare for masking. */
static void
consider_packings (Choice *choice, Setting setting)
{
    DpPacking packing;
    setting.packing = &packing;
    if (is_noise_white (choice, &setting))
        setting.most_coherence = FAINT_COHERENCE;
    for (guint family = 0; family < DP_N_FAMILIES; family++)
        for (guint tilt = 0; tilt < DP_N_TILTS; tilt++) {
            DpGridPlan plan = {
                setting.frame, {DP_PACKED_VERSION, family, choice->size_class, tilt, 0}, .mse = 0};
            DpCodeInfo info;
            if (!describe_code (choice->planner->job, &plan, &info))
                break;
            dp_packing_init (&packing, &plan.frame, info.n, tilt);
            if (predict (choice, (DpGridSites){&plan.frame, packing.band, &packing},
                         setting.body) &&
                size_for_budget (choice, &setting, &info, &plan))
                consider_maskings (choice, &plan, packing.band, info.n, 1);
        }
}

static void
consider_frame (Choice *choice, DpFrame frame, void (*consider_bodies) (Choice *, Setting))
{
    const DpGridChannels *channels = choice->planner->channels;
    guint n = dp_grid_channels_count (channels);
    g_autofree DpChannel *header = g_new (DpChannel, n + 1);
    g_autofree DpChannel *body = g_new (DpChannel, n + 1);
    header[n] = body[n] = (DpChannel){1, 0};
    DpBand header_band = dp_frame_header_band (&frame);
    if (dp_header_count_sites (&frame) == 0 ||
        !predict (choice, (DpGridSites){&frame, header_band, NULL}, header))
        return;

    /* The factor allows for the header's few samples being larger than the band's mean. */
    double least =
        1.35 * dp_grid_channels_host_rms (channels, &frame, header_band) / DP_MOST_STEPS_PER_RMS;
    consider_bodies (choice, (Setting){frame, n + 1, header, body, MAX (least, LEAST_STEP),
                                       MOST_COHERENCE, NULL});
}

/* Replaces the choice by a packed body, if it needs one and that is better. */
static void
resort_to_packing (Choice *choice)
{
    const DpJob *job = choice->planner->job;
    double margin_db = isfinite (choice->best_score) ? choice->best.margin_db : -INFINITY;
    if (dp_size_of_class (choice->size_class) < LEAST_PADDED_BYTES || choice->optional_weight > 0 ||
        margin_db >= MIN (choice->budget->margin_db, PACKING_MARGIN_DB) - 1e-6)
        return;

    Choice packed = *choice;
    packed.size_class = MAX (packed.size_class, dp_class_of_size (LEAST_PACKED_BYTES));
    packed.best_score = -INFINITY;
    consider_frame (&packed, dp_frame_native (job->width, job->height), consider_packings);
    double wanted_db = MIN (margin_db + LEAST_PACKING_GAIN_DB, choice->budget->margin_db - 1e-6);
    if (isfinite (packed.best_score) && packed.best.margin_db >= wanted_db)
        *choice = packed;
}

static gboolean
find_plan (const DpGridPlanner *planner, guint size_class, const DpBudget *budget,
           double optional_weight, DpGridPlan *plan)
{
    const DpJob *job = planner->job;
    Choice choice = {planner, size_class, budget, optional_weight, .best_score = -INFINITY};
    consider_frame (&choice, dp_frame_native (job->width, job->height), consider_bands);
    for (int ring = 0; ring < DP_N_RINGS && !planner->job->canvas->is_sample; ring++)
        consider_frame (&choice, dp_frame_scaled (ring, dp_aspect_of (job->width, job->height)),
                        consider_bands);
    resort_to_packing (&choice);
    *plan = choice.best;
    return isfinite (choice.best_score);
}

gboolean
dp_grid_planner_plan (const DpGridPlanner *planner, guint size_class, const DpBudget *budget,
                      DpGridPlan *plan)
{
    return find_plan (planner, size_class, budget, 0, plan);
}

gboolean
dp_grid_planner_plan_with_room (const DpGridPlanner *planner, guint size_class,
                                const DpBudget *budget, DpGridPlan *plan)
{
    return dp_grid_channels_has_optional (planner->channels) &&
           find_plan (planner, size_class, budget, OPTIONAL_WEIGHT, plan) &&
           plan->margin_db >= budget->margin_db - 1e-6;
}

gboolean
dp_grid_planner_learn_channel (DpGridPlanner *planner, const DpGridPlan *plan, guint chain,
                               DpChannel seen)
{
    DpGridSites sites = {&plan->frame, dp_frame_band (&plan->frame, (int) plan->header.band), NULL};
    DpPacking packing;
    DpCodeInfo info;
    if (plan->header.version == DP_PACKED_VERSION &&
        dp_body_info (&plan->frame, &plan->header, &info)) {
        dp_packing_init (&packing, &plan->frame, info.n, plan->header.band);
        sites = (DpGridSites){&plan->frame, packing.band, &packing};
    }
    return dp_grid_channels_learn (planner->channels, chain, sites, seen);
}

void
dp_grid_planner_learn_cost (DpGridPlanner *planner, const DpGridPlan *plan, double over_expected)
{
    int level = (int) lround (plan->masking / most_masking (&plan->frame) * (N_MASKINGS - 1));
    planner->cost_factors[plan->frame.scaled][level] *= over_expected;
}
