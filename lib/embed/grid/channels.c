#include "embed/grid/channels.h"

#include "base/parallel.h"
#include "embed/grid/probe.h"
#include "extract/grid/spectrum.h"
#include "mark/grid/sites.h"

#include <math.h>

#define SITES_PER_RANK 2000
#define LOWEST_LEVEL 24

/* A cruder route needs less margin than the chain that was asked for. */
#define CRUDER_NOISE_FACTOR 0.7
/* The equalizer follows the gain down to this, and misses it by this share of its fall. */
#define LEAST_RELATIVE_GAIN 0.5
#define EQUALIZER_MISS 0.06

/* A compressor drops more of a mark that is fainter than the probe, so plans should shun bands
 * where it drops much. */
#define LOSS_FACTOR 1.5

/* Beside a chain that shrinks a large picture this much, one that does not is seldom the worst. */
#define SLOW_AREA 4e6
#define HARMLESS_AREA_RATIO 8

enum {
    NATIVE,
    SCALED,
    N_KINDS
};

/* Some sites of every rank, with the host's and the probe's values there. */
typedef struct {
    DpFrame frame;
    gsize n;
    DpSite *sites;
    guint8 *ranks;
    float *host, *probe;
    double count[DP_N_RANKS], host_power[DP_N_RANKS];
} Sample;

typedef struct {
    double gain;
    DpChannel channel;
} Response;

typedef struct {
    DpChain *chain; /* NULL if it was skipped */
    guint parent;   /* the job's chain that it stands for */
    Response responses[N_KINDS][DP_N_RANKS];
    DpChannel corrections[N_KINDS]; /* factors; kept in the parent's route */
    gboolean seen[N_KINDS];         /* a real mark of that kind gave its correction */
    GError *error;
} Route;

struct DpGridChannels {
    Sample samples[N_KINDS];
    Route *routes;
    guint n_routes;
};

static void
sample_alloc (Sample *sample, DpFrame frame)
{
    sample->frame = frame;
    sample->sites = g_new (DpSite, DP_N_RANKS * SITES_PER_RANK);
    sample->ranks = g_new (guint8, DP_N_RANKS * SITES_PER_RANK);
    sample->host = g_new (float, DP_N_RANKS *SITES_PER_RANK);
    sample->probe = g_new (float, DP_N_RANKS *SITES_PER_RANK);
}

static void
sample_blocks (Sample *sample, const DpPlane *luma)
{
    sample_alloc (sample, dp_frame_native (luma->width, luma->height));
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
    sample_alloc (sample, dp_frame_scaled (0, dp_aspect_of (luma->width, luma->height)));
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
sample_read (const Sample *sample, const DpPlane *plane, float *values)
{
    dp_sites_read (&sample->frame, (DpView){plane, 0}, sample->sites, sample->n, values);
}

static void
sample_fill (Sample *sample, const DpPlane *host, const DpPlane *probe)
{
    sample_read (sample, host, sample->host);
    sample_read (sample, probe, sample->probe);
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
    return (Response){gain, {(1 + b) / gain, MAX (left, 0) / (count - 2) / (gain * gain)}};
}

static void
measure (const Sample *sample, const DpPlane *plane, Response *responses)
{
    Moments moments[DP_N_RANKS] = {0};
    g_autofree float *arrived = g_new (float, sample->n + 1);
    sample_read (sample, plane, arrived);
    for (gsize i = 0; i < sample->n; i++) {
        Moments *m = &moments[sample->ranks[i]];
        double s = sample->host[i], x = sample->probe[i], e = arrived[i] - s - x;
        *m = (Moments){m->sx + s * x, m->xx + x * x, m->es + e * s, m->ex + e * x, m->ee + e * e};
    }
    for (int rank = 0; rank < DP_N_RANKS; rank++)
        responses[rank] = regress (&moments[rank], sample->host_power[rank], sample->count[rank]);
}

typedef struct {
    DpGridChannels *survey;
    const DpProbe *probe;
} Outing;

static void
run_route (gsize index, gpointer data)
{
    const Outing *outing = data;
    const Sample *samples = outing->survey->samples;
    Route *route = &outing->survey->routes[index];
    g_autoptr (DpImage) arrived =
        route->chain ? dp_chain_apply (route->chain, outing->probe->image, 0, &route->error) : NULL;
    if (!arrived)
        return;
    g_autoptr (DpPlane) spectrum = dp_spectrum_new_of_image (arrived);
    measure (&samples[SCALED], spectrum, route->responses[SCALED]);
    if (samples[NATIVE].n) {
        g_autoptr (DpPlane) luma = dp_image_luma (arrived);
        measure (&samples[NATIVE], luma, route->responses[NATIVE]);
    }
}

/* The pixels that a chain leaves. */
static double
area_after (const DpChain *chain, const DpPlane *luma)
{
    return pow (dp_chain_scale (chain, luma->width, luma->height), 2) *
           (double) dp_plane_area (luma);
}

static void
list_routes (DpGridChannels *survey, const DpJob *job, gboolean thorough)
{
    const GPtrArray *chains = job->chains;
    double least_area = INFINITY;
    for (guint i = 0; i < chains->len; i++)
        least_area = fmin (least_area, area_after (chains->pdata[i], job->luma));

    survey->routes = g_new0 (Route, 2 * chains->len);
    survey->n_routes = chains->len;
    for (guint i = 0; i < chains->len; i++) {
        Route *route = &survey->routes[i];
        *route = (Route){.parent = i, .corrections = {{1, 1}, {1, 1}}};
        if (!thorough && area_after (chains->pdata[i], job->luma) >
                             MAX (SLOW_AREA, HARMLESS_AREA_RATIO * least_area))
            continue;
        route->chain = dp_chain_upright (chains->pdata[i]);
        DpChain *cruder = dp_chain_cruder (route->chain);
        if (cruder)
            survey->routes[survey->n_routes++] = (Route){.chain = cruder, .parent = i};
    }
}

DpGridChannels *
dp_grid_channels_new (const DpJob *job, const DpProbing *how, GError **error)
{
    g_autoptr (DpProbe) probe = dp_probe_new (job, how->mask, how->bold, how->native_too, error);
    if (!probe)
        return NULL;
    DpGridChannels *survey = g_new0 (DpGridChannels, 1);
    sample_levels (&survey->samples[SCALED], job->luma);
    sample_fill (&survey->samples[SCALED], how->spectrum, probe->spectrum);
    if (how->native_too) {
        sample_blocks (&survey->samples[NATIVE], job->luma);
        sample_fill (&survey->samples[NATIVE], job->luma, probe->change);
        g_clear_pointer (&probe->change, dp_plane_free);
    }

    list_routes (survey, job, how->thorough);
    dp_parallel_for (survey->n_routes, job->n_threads, run_route, &(Outing){survey, probe});
    for (guint i = 0; i < survey->n_routes; i++)
        if (survey->routes[i].error) {
            g_propagate_error (error, g_steal_pointer (&survey->routes[i].error));
            dp_grid_channels_free (survey);
            return NULL;
        }
    return survey;
}

void
dp_grid_channels_free (DpGridChannels *survey)
{
    if (!survey)
        return;
    for (int kind = 0; kind < N_KINDS; kind++) {
        g_free (survey->samples[kind].sites);
        g_free (survey->samples[kind].ranks);
        g_free (survey->samples[kind].host);
        g_free (survey->samples[kind].probe);
    }
    for (guint i = 0; i < survey->n_routes; i++) {
        dp_chain_free (survey->routes[i].chain);
        g_clear_error (&survey->routes[i].error);
    }
    g_free (survey->routes);
    g_free (survey);
}

guint
dp_grid_channels_count (const DpGridChannels *survey)
{
    return survey->n_routes;
}

/* A rank's share of the band's sites. */
static double
share_of (const DpFrame *frame, DpBand band, int rank)
{
    static const double growth = 1.189207115;
    if (!frame->scaled)
        return 1.0 / (band.high - band.low);
    return (growth - 1) * exp2 ((rank - band.low) / 4.0) /
           (exp2 ((band.high - band.low) / 4.0) - 1);
}

/* The mean channel over a band, as the probe found it; a transfer of 0 if the band is lost. */
static DpChannel
average (const DpGridChannels *survey, const Route *route, const DpFrame *frame, DpBand band)
{
    const Sample *sample = &survey->samples[frame->scaled];
    const Response *responses = route->responses[frame->scaled];
    DpChannel mean = {0, 0};
    if (!route->chain)
        return (DpChannel){1, 0};
    for (int rank = band.low; rank < band.high; rank++) {
        if (sample->count[rank] == 0 || responses[band.low].gain == 0)
            return (DpChannel){0, 0};
        double fall = responses[rank].gain / responses[band.low].gain;
        if (fall < LEAST_RELATIVE_GAIN)
            return (DpChannel){0, 0};
        double miss =
            pow (EQUALIZER_MISS * (1 - fall), 2) * sample->host_power[rank] / sample->count[rank];
        double share = share_of (frame, band, rank);
        mean.transfer += share * (1 - LOSS_FACTOR * (1 - responses[rank].channel.transfer));
        mean.noise_variance += share * (responses[rank].channel.noise_variance + miss);
    }
    return mean;
}

gboolean
dp_grid_channels_predict (const DpGridChannels *survey, const DpFrame *frame, DpBand band,
                          DpChannel *channels)
{
    for (guint i = 0; i < survey->n_routes; i++) {
        const Route *route = &survey->routes[i];
        const DpChannel *correction = &survey->routes[route->parent].corrections[frame->scaled];
        DpChannel mean = average (survey, route, frame, band);
        channels[i].transfer = MIN (mean.transfer * correction->transfer, 1.05);
        channels[i].noise_variance = mean.noise_variance * correction->noise_variance *
                                     (route->parent == i ? 1 : CRUDER_NOISE_FACTOR);
        if (channels[i].transfer < 0.1)
            return FALSE;
    }
    return TRUE;
}

double
dp_grid_channels_host_rms (const DpGridChannels *survey, const DpFrame *frame, DpBand band)
{
    const Sample *sample = &survey->samples[frame->scaled];
    double power = 0;
    for (int rank = band.low; rank < band.high; rank++)
        power +=
            share_of (frame, band, rank) * sample->host_power[rank] / MAX (sample->count[rank], 1);
    return sqrt (power);
}

gboolean
dp_grid_channels_learn (DpGridChannels *survey, guint chain, const DpFrame *frame, DpBand band,
                        DpChannel seen)
{
    Route *route = &survey->routes[chain];
    if (!route->chain)
        return FALSE;
    DpChannel mean = average (survey, route, frame, band);
    route->corrections[frame->scaled] = (DpChannel){
        seen.transfer / mean.transfer, (seen.noise_variance + 1e-6) / (mean.noise_variance + 1e-6)};
    route->seen[frame->scaled] = TRUE;
    /* What is dropped of a faint mark of one kind is likely to be of the other too. */
    if (!route->seen[!frame->scaled])
        route->corrections[!frame->scaled].transfer = MIN (seen.transfer / mean.transfer, 1);
    return TRUE;
}
