#include "embed/grid/channels.h"

#include "embed/grid/probe.h"
#include "embed/survey.h"
#include "extract/grid/spectrum.h"
#include "mark/grid/sites.h"

#include <math.h>

#define SITES_PER_RANK 2000
#define MOST_SITES (DP_N_RANKS * SITES_PER_RANK)
#define LOWEST_LEVEL 24

/* A cruder chain needs less margin than the chain that was asked for. */
#define CRUDER_NOISE_FACTOR 0.7
/* The equalizer follows the gain down to this, and misses it by this share of its fall. */
#define LEAST_RELATIVE_GAIN 0.5
#define EQUALIZER_MISS 0.06

/* A compressor drops more of a mark that is fainter than the probe, so plans should shun bands
 * where it drops much. */
#define LOSS_FACTOR 1.5
/* A loss within so many standard errors is put down to chance. Otherwise, in strong noise, a plan
 * would take whichever band the survey flattered most. This is only for jobs that a native mark can
 * serve, as their many bands are nearly alike. */
#define CHANCE_ERRORS 2

enum {
    NATIVE,
    SCALED,
    N_KINDS
};

/* Some sites of every rank, with the host's and the probe's values there. */
typedef struct {
    DpFrame frame;
    gsize n;
    DpSite sites[MOST_SITES];
    guint8 ranks[MOST_SITES];
    float host[MOST_SITES], probe[MOST_SITES];
    double count[DP_N_RANKS], host_power[DP_N_RANKS];
} Sample;

typedef struct {
    double gain;
    DpChannel channel;
    double transfer_variance; /* of its estimate */
} Response;

/* What one chain of the survey does. */
typedef struct {
    Response responses[N_KINDS][DP_N_RANKS];
    DpChannel corrections[N_KINDS]; /* factors, which only the job's own chains have */
    gboolean seen[N_KINDS];         /* a real mark of that kind gave its correction */
} Effect;

struct DpGridChannels {
    DpSurvey *survey;
    Sample *samples; /* of each kind */
    Effect *effects;
    gboolean is_copy; /* It owns only the effects. */
};

static void
sample_blocks (Sample *sample, const DpPlane *luma)
{
    sample->frame = dp_frame_native (luma->width, luma->height);
    guint64 n_blocks = (guint64) sample->frame.columns * sample->frame.rows;
    guint64 n = MIN (n_blocks, SITES_PER_RANK);
    for (guint64 i = 0; i < n; i++)
        for (guint rank = 0; rank < G_N_ELEMENTS (dp_block_order); rank++) {
            sample->sites[sample->n] = i * n_blocks / n * 64 + rank;
            sample->ranks[sample->n++] = rank;
        }
}

static void
sample_levels (Sample *sample, const DpPlane *luma)
{
    sample->frame = dp_frame_scaled (0, dp_aspect_of (luma->width, luma->height));
    for (int level = LOWEST_LEVEL; level < DP_N_RANKS - 1; level++) {
        int columns, rows;
        dp_level_extent (sample->frame.aspect, level + 1, &columns, &rows);
        if (columns > luma->width || rows > luma->height)
            break;
        DpBand band = {level, level + 1};
        gsize count = dp_band_count (&sample->frame, band), n = MIN (count, SITES_PER_RANK);
        for (gsize i = 0; i < n; i++) {
            sample->sites[sample->n + i] = i * count / n;
            sample->ranks[sample->n + i] = level;
        }
        dp_band_locate (&sample->frame, band, sample->sites + sample->n, n);
        sample->n += n;
    }
}

static void
sample_fill (Sample *sample, const DpPlane *host, const DpPlane *probe)
{
    dp_sites_read (&sample->frame, (DpView){host, DP_UPRIGHT}, sample->sites, sample->n,
                   sample->host);
    dp_sites_read (&sample->frame, (DpView){probe, DP_UPRIGHT}, sample->sites, sample->n,
                   sample->probe);
    for (gsize i = 0; i < sample->n; i++) {
        sample->count[sample->ranks[i]]++;
        sample->host_power[sample->ranks[i]] += sample->host[i] * sample->host[i];
    }
}

/* Sums of products of the host s, the probe x, and what arrived beyond their sum, e. */
typedef struct {
    double sx, xx, es, ex, ee;
} Moments;

/* Fits e = a s + b x. Where the host is weaker than the probe, the gain leans to 1. */
static Response
regress (const Moments *m, double ss, double count)
{
    double leaning = ss + m->xx / 4, determinant = leaning * m->xx - m->sx * m->sx;
    if (count < 4 || !(determinant > 0))
        return (Response){0};
    double a = (m->es * m->xx - m->ex * m->sx) / determinant;
    double b = (m->ex * leaning - m->es * m->sx) / determinant;
    double left =
        m->ee - 2 * (a * m->es + b * m->ex) + a * a * ss + 2 * a * b * m->sx + b * b * m->xx;
    double gain = MAX (1 + a, 1e-3);
    double noise = MAX (left, 0) / (count - 2) / (gain * gain);
    return (Response){
        gain, {(1 + b) / gain, noise}, noise / m->xx + noise * ss / (leaning * leaning)};
}

static void
measure (const Sample *sample, const DpPlane *plane, Response *responses)
{
    Moments moments[DP_N_RANKS] = {0};
    g_autofree float *arrived = g_new (float, sample->n + 1);
    dp_sites_read (&sample->frame, (DpView){plane, DP_UPRIGHT}, sample->sites, sample->n, arrived);
    for (gsize i = 0; i < sample->n; i++) {
        Moments *m = &moments[sample->ranks[i]];
        double s = sample->host[i], x = sample->probe[i], e = arrived[i] - s - x;
        *m = (Moments){m->sx + s * x, m->xx + x * x, m->es + e * s, m->ex + e * x, m->ee + e * e};
    }
    for (int rank = 0; rank < DP_N_RANKS; rank++)
        responses[rank] = regress (&moments[rank], sample->host_power[rank], sample->count[rank]);
}

static void
measure_chain (guint index, const DpImage *arrived, gpointer data, G_GNUC_UNUSED GError **error)
{
    const DpGridChannels *channels = data;
    Effect *effect = &channels->effects[index];
    g_autoptr (DpPlanes) planes = dp_planes_new (arrived);
    measure (&channels->samples[SCALED], dp_planes_spectrum (planes), effect->responses[SCALED]);
    if (channels->samples[NATIVE].n)
        measure (&channels->samples[NATIVE], dp_planes_luma (planes), effect->responses[NATIVE]);
}

DpGridChannels *
dp_grid_channels_new (const DpJob *job, const DpPlane *mask, gboolean bold, gboolean thorough,
                      GError **error)
{
    /* No native mark survives a resize. Without samples, all its bands count as lost. */
    gboolean native_too = !(dp_chains_harm (job->chains) & DP_HARM_SCALE);
    g_autoptr (DpProbe) probe = dp_probe_new (job, mask, bold, native_too, error);
    if (!probe)
        return NULL;
    DpGridChannels *channels = g_new0 (DpGridChannels, 1);
    channels->samples = g_new0 (Sample, N_KINDS);
    sample_levels (&channels->samples[SCALED], dp_job_luma (job));
    sample_fill (&channels->samples[SCALED],
                 dp_planes_spectrum (dp_canvas_get_planes (job->canvas)), probe->spectrum);
    if (native_too) {
        sample_blocks (&channels->samples[NATIVE], dp_job_luma (job));
        sample_fill (&channels->samples[NATIVE], dp_job_luma (job), probe->change);
        g_clear_pointer (&probe->change, dp_plane_free);
    }

    channels->survey = dp_survey_new (job, thorough);
    channels->effects = g_new0 (Effect, channels->survey->chains->len);
    for (guint i = 0; i < job->chains->len; i++)
        channels->effects[i] = (Effect){.corrections = {{1, 1}, {1, 1}}};
    if (!dp_survey_run (channels->survey->chains, probe->image, (DpSeeds){0}, job->n_threads,
                        job->progress, measure_chain, channels, error))
        g_clear_pointer (&channels, dp_grid_channels_free);
    return channels;
}

DpGridChannels *
dp_grid_channels_copy (const DpGridChannels *channels)
{
    DpGridChannels copy = {
        channels->survey, channels->samples,
        g_memdup2 (channels->effects, channels->survey->chains->len * sizeof (Effect)), TRUE};
    return g_memdup2 (&copy, sizeof copy);
}

void
dp_grid_channels_free (DpGridChannels *channels)
{
    if (!channels)
        return;
    if (!channels->is_copy) {
        dp_survey_free (channels->survey);
        g_free (channels->samples);
    }
    g_free (channels->effects);
    g_free (channels);
}

guint
dp_grid_channels_count (const DpGridChannels *channels)
{
    return channels->survey->chains->len;
}

gboolean
dp_grid_channels_has_optional (const DpGridChannels *channels)
{
    return channels->survey->n_optional > 0;
}

/* Gives a rank's share of the band's sites. */
static double
share_of (const DpFrame *frame, DpBand band, int rank)
{
    static const double growth = 1.189207115;
    if (!frame->scaled)
        return 1.0 / (band.high - band.low);
    return (growth - 1) * exp2 ((rank - band.low) / 4.0) /
           (exp2 ((band.high - band.low) / 4.0) - 1);
}

/* Gives the mean channel that the probe met over a band. The transfer is 0 if the band is lost. */
static DpChannel
average (const DpGridChannels *channels, guint chain, DpGridSites sites)
{
    const DpFrame *frame = sites.frame;
    DpBand band = sites.band;
    const Sample *sample = &channels->samples[frame->scaled];
    const Response *responses = channels->effects[chain].responses[frame->scaled];
    double loss = 0, loss_variance = 0, noise = 0;
    if (!channels->survey->chains->pdata[chain])
        return (DpChannel){1, 0};
    for (int rank = band.low; rank < band.high; rank++) {
        if (sample->count[rank] == 0 || responses[band.low].gain == 0)
            return (DpChannel){0, 0};
        double fall = responses[rank].gain / responses[band.low].gain;
        if (fall < LEAST_RELATIVE_GAIN)
            return (DpChannel){0, 0};
        double miss =
            pow (EQUALIZER_MISS * (1 - fall), 2) * sample->host_power[rank] / sample->count[rank];
        double share = sites.packing ? sites.packing->shares[rank] : share_of (frame, band, rank);
        double factor = sites.packing ? sites.packing->noise_factors[rank] : 1;
        loss += share * (1 - responses[rank].channel.transfer);
        loss_variance += share * share * responses[rank].transfer_variance;
        noise += share * (responses[rank].channel.noise_variance + miss) / factor;
    }
    double chance = channels->samples[NATIVE].n ? CHANCE_ERRORS * CHANCE_ERRORS * loss_variance : 0;
    loss = loss * loss > chance ? loss - chance / loss : 0;
    return (DpChannel){1 - LOSS_FACTOR * loss, noise};
}

gboolean
dp_grid_channels_predict (const DpGridChannels *channels, DpGridSites sites, double optional_weight,
                          DpChannel *each)
{
    guint n = dp_grid_channels_count (channels), n_required = n - channels->survey->n_optional;
    for (guint i = 0; i < n; i++) {
        guint parent = g_array_index (channels->survey->parents, guint, i);
        double weight = i >= n_required ? optional_weight : parent == i ? 1 : CRUDER_NOISE_FACTOR;
        if (weight == 0) {
            each[i] = (DpChannel){1, 0};
            continue;
        }
        const DpChannel *correction = &channels->effects[parent].corrections[sites.frame->scaled];
        DpChannel mean = average (channels, i, sites);
        each[i].transfer = MIN (mean.transfer * correction->transfer, 1.05);
        each[i].noise_variance = mean.noise_variance * correction->noise_variance * weight;
        if (each[i].transfer < 0.1)
            return FALSE;
    }
    return TRUE;
}

double
dp_grid_channels_host_rms (const DpGridChannels *channels, const DpFrame *frame, DpBand band)
{
    const Sample *sample = &channels->samples[frame->scaled];
    double power = 0;
    for (int rank = band.low; rank < band.high; rank++)
        power +=
            share_of (frame, band, rank) * sample->host_power[rank] / MAX (sample->count[rank], 1);
    return sqrt (power);
}

gboolean
dp_grid_channels_learn (DpGridChannels *channels, guint chain, DpGridSites sites, DpChannel seen)
{
    const DpFrame *frame = sites.frame;
    Effect *effect = &channels->effects[chain];
    if (!channels->survey->chains->pdata[chain])
        return FALSE;
    DpChannel mean = average (channels, chain, sites);
    effect->corrections[frame->scaled] = (DpChannel){
        seen.transfer / mean.transfer, (seen.noise_variance + 1e-6) / (mean.noise_variance + 1e-6)};
    effect->seen[frame->scaled] = TRUE;
    /* What is dropped of a faint mark of one kind is likely to be of the other too. */
    if (!effect->seen[!frame->scaled])
        effect->corrections[!frame->scaled].transfer = MIN (seen.transfer / mean.transfer, 1);
    return TRUE;
}
