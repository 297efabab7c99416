#include "trace/matcher.h"

#include "dsp/fourier.h"
#include "dsp/transform.h"

#include <math.h>

/* A fingerprint is shifted by up to this many samples, and by at most this share of the frame. */
#define MOST_LAG 40
#define MOST_LAG_SHARE 0.2
#define BLOCK 12
#define N_RINGS 32
/* No ring counts as quieter than this share of the loudest, or than this variance. */
#define RING_FLOOR 0.01
#define LEAST_VARIANCE 0.01
#define STRENGTH_SIGMA 3.0
#define STRENGTH_FLOOR 0.05F
/* A map's blur, as a share of the frame's size. */
#define MAP_SIGMA 0.06

struct DpMatcher {
    DpPlane *mean, *strength; /* the copies' mean, and their local RMS about it */
    DpPlane *weights, *found;
    DpTransform *transform;
    float *gains; /* for each bin: the found picture's blur, and then the whitening */
    int lags_x, lags_y;
    double seen;
};

static gsize
count_bins (const DpMatcher *matcher)
{
    return (gsize) matcher->transform->columns * matcher->transform->plane->height;
}

static void
load (DpMatcher *matcher, const DpPlane *plane)
{
    DpPlane *padded = matcher->transform->plane;
    memset (padded->data, 0, dp_plane_area (padded) * sizeof (float));
    dp_area_paste (&(DpArea){0, 0, plane->width, plane->height}, plane, padded);
    dp_transform_forward (matcher->transform);
}

static float complex *
take_bins (DpMatcher *matcher, const DpPlane *plane)
{
    load (matcher, plane);
    return g_memdup2 (matcher->transform->bins, count_bins (matcher) * sizeof (float complex));
}

static DpPlane *
apply_gains (DpMatcher *matcher, const DpPlane *plane)
{
    load (matcher, plane);
    float complex *bins = matcher->transform->bins;
    for (gsize i = 0, n = count_bins (matcher); i < n; i++)
        bins[i] *= matcher->gains[i];
    dp_transform_inverse (matcher->transform);
    return dp_area_cut (&(DpArea){0, 0, plane->width, plane->height}, matcher->transform->plane);
}

static void
measure_copies (DpMatcher *matcher, const GPtrArray *views)
{
    const DpPlane *first = views->pdata[0];
    gsize area = dp_plane_area (first);
    matcher->mean = dp_plane_new (first->width, first->height);
    g_autoptr (DpPlane) squares = dp_plane_new (first->width, first->height);
    for (guint j = 0; j < views->len; j++)
        dp_plane_add (matcher->mean, views->pdata[j], 1.0F / views->len);
    for (guint j = 0; j < views->len; j++) {
        const DpPlane *view = views->pdata[j];
        for (gsize i = 0; i < area; i++) {
            float difference = view->data[i] - matcher->mean->data[i];
            squares->data[i] += difference * difference;
        }
    }
    double total = 1e-9;
    for (gsize i = 0; i < area; i++)
        total += squares->data[i];
    float least = STRENGTH_FLOOR * (float) (total / (double) area);
    matcher->strength = dp_plane_blur (squares, STRENGTH_SIGMA);
    for (gsize i = 0; i < area; i++)
        matcher->strength->data[i] = sqrtf (MAX (matcher->strength->data[i], 0) + least);
}

/* Gives a bin's distance from zero frequency, in rings. */
static float
find_ring (const DpTransform *transform, gsize bin)
{
    float x = (float) (bin % transform->columns) / transform->plane->width;
    float y = dp_transform_row_frequency (transform, (int) (bin / transform->columns));
    return MIN (sqrtf (x * x + y * y) * 2, 1) * (N_RINGS - 1);
}

/* Sets the gains that level the residual's spectrum, ring by ring. */
static void
plan_whitening (DpMatcher *matcher, const DpResidual *residual)
{
    g_autoptr (DpPlane) even = dp_noise_weights (residual->plane, residual->seen);
    double seen = 1, powers[N_RINGS + 1] = {0}, counts[N_RINGS + 1] = {0}, loudest = 0;
    for (gsize i = 0; i < dp_plane_area (even); i++) {
        even->data[i] = sqrtf (even->data[i]) * residual->plane->data[i];
        seen += residual->seen->data[i];
    }
    matcher->seen = (seen - 1) / (double) dp_plane_area (even);
    load (matcher, even);
    const DpTransform *transform = matcher->transform;
    for (gsize i = 0; i < count_bins (matcher); i++) {
        float at = matcher->gains[i] = find_ring (transform, i);
        double power = crealf (transform->bins[i] * conjf (transform->bins[i])) / seen;
        for (int ring = (int) at; ring <= (int) at + 1; ring++) {
            powers[ring] += (1 - fabsf (at - ring)) * power;
            counts[ring] += 1 - fabsf (at - ring);
        }
    }
    for (int ring = 0; ring < N_RINGS; ring++) {
        powers[ring] /= counts[ring] + 1e-9;
        loudest = MAX (loudest, powers[ring]);
    }
    /* The longest waves were taken out with the uneven light. */
    powers[0] = 100 * loudest;
    for (gsize i = 0; i < count_bins (matcher); i++) {
        int ring = (int) matcher->gains[i];
        double power =
            powers[ring] + (matcher->gains[i] - ring) * (powers[ring + 1] - powers[ring]);
        matcher->gains[i] = (float) (1 / sqrt (power + RING_FLOOR * loudest + LEAST_VARIANCE) /
                                     (double) dp_plane_area (transform->plane));
    }
}

static void
add_blur (DpMatcher *matcher, const DpResidual *residual)
{
    DpPlane *padded = matcher->transform->plane;
    memset (padded->data, 0, dp_plane_area (padded) * sizeof (float));
    for (int y = 0; y < DP_KERNEL_SIDE; y++)
        for (int x = 0; x < DP_KERNEL_SIDE; x++)
            dp_plane_row (
                padded,
                (y - DP_KERNEL_RADIUS + padded->height) %
                    padded->height)[(x - DP_KERNEL_RADIUS + padded->width) % padded->width] =
                residual->kernel[y][x];
    dp_transform_forward (matcher->transform);
    for (gsize i = 0; i < count_bins (matcher); i++)
        matcher->gains[i] *= crealf (matcher->transform->bins[i]);
}

DpMatcher *
dp_matcher_new (const GPtrArray *views, const DpPlacement *placement, const DpFrame *frame,
                const DpPlane *found)
{
    DpMatcher *matcher = g_new0 (DpMatcher, 1);
    matcher->lags_x = MIN (MOST_LAG, (int) (MOST_LAG_SHARE * frame->width));
    matcher->lags_y = MIN (MOST_LAG, (int) (MOST_LAG_SHARE * frame->height));
    matcher->transform = dp_transform_new (dp_fourier_size (frame->width + MOST_LAG),
                                           dp_fourier_size (frame->height + MOST_LAG));
    matcher->gains = g_new0 (float, count_bins (matcher));
    measure_copies (matcher, views);

    g_auto (DpResidual) residual = {0};
    dp_residual_init (&residual, placement, frame, matcher->mean, found);
    plan_whitening (matcher, &residual);
    matcher->found = apply_gains (matcher, residual.plane);
    matcher->weights = dp_noise_weights (matcher->found, residual.seen);
    add_blur (matcher, &residual);
    return matcher;
}

void
dp_matcher_free (DpMatcher *matcher)
{
    if (!matcher)
        return;
    dp_plane_free (matcher->mean);
    dp_plane_free (matcher->strength);
    dp_plane_free (matcher->weights);
    dp_plane_free (matcher->found);
    dp_transform_free (matcher->transform);
    g_free (matcher->gains);
    g_free (matcher);
}

double
dp_matcher_seen (const DpMatcher *matcher)
{
    return matcher->seen;
}

const DpPlane *
dp_matcher_found (const DpMatcher *matcher)
{
    return matcher->found;
}

/* Gives the weighted sum of products over each block. */
static DpPlane *
sum_blocks (const DpMatcher *matcher, const DpPlane *a, const DpPlane *b)
{
    DpPlane *sums = dp_plane_new ((a->width + BLOCK - 1) / BLOCK, (a->height + BLOCK - 1) / BLOCK);
    g_autofree float *columns = g_new0 (float, a->width);
    for (int y = 0; y < a->height; y++) {
        const float *weights = dp_plane_row (matcher->weights, y);
        const float *first = dp_plane_row (a, y), *second = dp_plane_row (b, y);
#pragma omp simd
        for (int x = 0; x < a->width; x++)
            columns[x] += weights[x] * first[x] * second[x];
        if ((y + 1) % BLOCK != 0 && y + 1 < a->height)
            continue;
        for (int x = 0; x < a->width; x++) {
            dp_plane_row (sums, y / BLOCK)[x / BLOCK] += columns[x];
            columns[x] = 0;
        }
    }
    return sums;
}

double
dp_matcher_dot (const DpMatcher *matcher, const DpPlane *a, const DpPlane *b)
{
    g_autoptr (DpPlane) sums = sum_blocks (matcher, a, b);
    double total = 0;
    for (gsize i = 0; i < dp_plane_area (sums); i++)
        total += sums->data[i];
    return total;
}

DpFingerprint
dp_fingerprint_new (DpMatcher *matcher, const DpPlane *view)
{
    g_autoptr (DpPlane) difference = dp_plane_copy (view);
    dp_plane_add (difference, matcher->mean, -1);
    DpFingerprint fingerprint = {.plane = apply_gains (matcher, difference)};
    gsize area = dp_plane_area (view);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        difference->data[i] /= matcher->strength->data[i];
    fingerprint.bins = take_bins (matcher, difference);
    fingerprint.energy = dp_matcher_dot (matcher, fingerprint.plane, fingerprint.plane);
    return fingerprint;
}

void
dp_fingerprint_clear (DpFingerprint *fingerprint)
{
    g_clear_pointer (&fingerprint->plane, dp_plane_free);
    g_clear_pointer (&fingerprint->bins, g_free);
}

double
dp_matcher_energy (DpMatcher *matcher, const DpPlane *view)
{
    g_autoptr (DpPlane) difference = dp_plane_copy (view);
    dp_plane_add (difference, matcher->mean, -1);
    g_autoptr (DpPlane) plane = apply_gains (matcher, difference);
    return dp_matcher_dot (matcher, plane, plane);
}

DpRemainder
dp_remainder_new (DpMatcher *matcher, DpPlane *plane)
{
    g_autoptr (DpPlane) weighted = dp_plane_copy (plane);
    dp_plane_multiply (weighted, matcher->weights);
    DpPlane *filter = apply_gains (matcher, weighted);
    g_autoptr (DpPlane) scaled = dp_plane_copy (filter);
    dp_plane_multiply (scaled, matcher->strength);
    return (DpRemainder){plane, filter, take_bins (matcher, scaled)};
}

void
dp_remainder_clear (DpRemainder *remainder)
{
    g_clear_pointer (&remainder->plane, dp_plane_free);
    g_clear_pointer (&remainder->filter, dp_plane_free);
    g_clear_pointer (&remainder->bins, g_free);
}

static void
correlate (DpMatcher *matcher, const float *a, const float *b)
{
    float *product = (float *) matcher->transform->bins;
    gsize n = count_bins (matcher);
#pragma omp simd
    for (gsize i = 0; i < n; i++) {
        product[2 * i] = a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1];
        product[2 * i + 1] = a[2 * i + 1] * b[2 * i] - a[2 * i] * b[2 * i + 1];
    }
    dp_transform_inverse (matcher->transform);
}

/* At an even strength, a shifted fingerprint is as likely as the real one, and has the same waves.
 * So its matches are samples of an innocent match, whatever repeats in the two pictures. */
static DpSpread
measure_shifts (DpMatcher *matcher, const DpRemainder *remainder, const DpFingerprint *fingerprint)
{
    correlate (matcher, (const float *) remainder->bins, (const float *) fingerprint->bins);
    const DpPlane *lags = matcher->transform->plane;
    double squares = 1e-30, slopes = 0, count = 0;
    for (int y = -matcher->lags_y; y <= matcher->lags_y; y++) {
        const float *row = dp_plane_row (lags, (y + lags->height) % lags->height);
        const float *next = dp_plane_row (lags, (y + 1 + lags->height) % lags->height);
        for (int x = -matcher->lags_x; x <= matcher->lags_x; x++) {
            int at = (x + lags->width) % lags->width;
            double overlap = (1 - (double) abs (x) / matcher->mean->width) *
                             (1 - (double) abs (y) / matcher->mean->height);
            double match = row[at], across = row[(at + 1) % lags->width] - match;
            squares += match * match;
            slopes += across * across + (next[at] - match) * (next[at] - match);
            count += overlap * sqrt (overlap);
        }
    }
    /* The slopes give the RMS frequency f, and a band around it holds about pi f^2 of the lags. */
    double area = (double) dp_plane_area (lags);
    double n_lags = (2.0 * matcher->lags_x + 1) * (2.0 * matcher->lags_y + 1);
    return (DpSpread){squares / count / (area * area), 1 + n_lags * slopes / squares / (4 * G_PI)};
}

DpSpread
dp_matcher_spread (DpMatcher *matcher, const DpRemainder *remainder,
                   const DpFingerprint *fingerprint)
{
    /* Blocks show what shifts cannot: that both pictures are loud in the very same samples, as two
     * JPEGs are that were rounded on one grid. */
    DpSpread spread = measure_shifts (matcher, remainder, fingerprint);
    g_autoptr (DpPlane) sums = sum_blocks (matcher, remainder->plane, fingerprint->plane);
    spread.variance = MAX (spread.variance, dp_dot (sums->data, sums->data, dp_plane_area (sums)));
    return spread;
}

DpPlane *
dp_matcher_map (const DpMatcher *matcher, const DpFingerprint *fingerprint)
{
    g_autoptr (DpPlane) matches = sum_blocks (matcher, matcher->found, fingerprint->plane);
    g_autoptr (DpPlane) energies = sum_blocks (matcher, fingerprint->plane, fingerprint->plane);
    double sigma = MAX (MAP_SIGMA * sqrt ((double) dp_plane_area (matches)), 1);
    DpPlane *map = dp_plane_blur (matches, sigma);
    g_autoptr (DpPlane) smooth = dp_plane_blur (energies, sigma);
    float least = (float) (0.05 * fingerprint->energy / (double) dp_plane_area (map)) + 1e-9F;
    for (gsize i = 0; i < dp_plane_area (map); i++)
        map->data[i] = energies->data[i] > 0 ? map->data[i] / (smooth->data[i] + least) : 0;
    return map;
}
