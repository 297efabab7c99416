#include "extract/lattice/autocorrelation.h"

#include "dsp/clones.h"
#include "dsp/fourier.h"

/* The power is divided by its mean over cells of this many bins a side, and then capped, so
 * that a few strong lines, as of a fence or of JPEG's blocks, do not outweigh the mark's many. */
#define WHITENING_CELL 12
#define MOST_POWER 8.0F
/* A ridge is mostly noise, so it is lowered by more than its height. */
#define RIDGE_POWER 3.0F
/* In cycles per sample, the width of a steep edge of a band. */
#define STEEP_EDGE 0.04F
/* A correlator's transform is at least this many times the size of its planes. */
#define LEAST_PADDING 1.15

/* Transforms @plane, padded with zeros. */
static void
load (DpTransform *transform, const DpPlane *plane)
{
    memset (transform->plane->data, 0, dp_plane_area (transform->plane) * sizeof (float));
    dp_area_paste (&(DpArea){0, 0, plane->width, plane->height}, plane, transform->plane);
    dp_transform_forward (transform);
}

DP_INLINE float
power_of (const float *bins, gsize i)
{
    return bins[2 * i] * bins[2 * i] + bins[2 * i + 1] * bins[2 * i + 1];
}

/* Gives the mean power around each bin. */
DP_CLONED static DpPlane *
measure_usual_power (const DpTransform *transform)
{
    int columns = transform->columns, rows = transform->plane->height;
    g_autoptr (DpPlane) power = dp_plane_new (columns, rows);
#pragma omp simd
    for (gsize i = 0; i < (gsize) columns * rows; i++)
        power->data[i] = power_of ((const float *) transform->bins, i);
    g_autoptr (DpPlane) cells = dp_plane_resize (power, columns / WHITENING_CELL + 1,
                                                 rows / WHITENING_CELL + 1, DP_FILTER_BILINEAR);
    return dp_plane_resize (cells, columns, rows, DP_FILTER_BILINEAR);
}

/* Replaces the bins by their whitened power, less the mean, with signs that centre lag 0. */
DP_CLONED static void
whiten_power (DpTransform *transform, const DpPassband *band)
{
    g_autoptr (DpPlane) usual = measure_usual_power (transform);
    float *bins = (float *) transform->bins;
    float inner = band->inner, outer = band->outer, step = 1.0F / transform->plane->width;
    float cap = MOST_POWER;
    for (int row = 0; row < usual->height; row++, bins += 2 * usual->width) {
        float y = dp_transform_row_frequency (transform, row);
        const float *around = dp_plane_row (usual, row);
#pragma omp simd
        for (int i = 0; i < usual->width; i++) {
            float x = i * step, ratio = power_of (bins, i) / (around[i] + 1e-6F);
            float gain = dp_passband_gain (inner, outer, sqrtf (x * x + y * y));
            bins[2 * i] = (float) (1 - 2 * ((i + row) & 1)) * gain * (MIN (ratio, cap) - 1);
            bins[2 * i + 1] = 0;
        }
    }
}

static float
trust (int lag, int length, float relief)
{
    return dp_lag_trust (1 - fabsf ((float) lag) / (float) length, relief);
}

/* Gives the factor that brings the lags' noise to its nominal size, from a sample of them. */
static float
measure_scale (const DpAutocorrelation *result, const float *trust_x)
{
    double squares = 1e-9, overlaps = 0;
    for (int y = 1; y < result->height / 2; y += 5) {
        float trust_y = trust (y, result->height, result->relief_y);
        for (int x = -result->width / 2; x < result->width / 2; x += 3) {
            float value = dp_lag_row (result, y)[x] * trust_x[x] * trust_y;
            if (x * x + y * y < DP_PEAK_RADIUS * DP_PEAK_RADIUS * 16)
                continue;
            squares += value * value;
            overlaps += dp_lag_overlap (result, x, y);
        }
    }
    return (float) sqrt (overlaps / squares);
}

/* Turns the power in the bins into lags. Unless it @wraps, the transform was padded enough. */
DP_CLONED static DpAutocorrelation
finish (DpTransform *transform, const DpPlane *detail, gboolean wraps)
{
    dp_transform_inverse (transform);
    DpPlane *lags = transform->plane;
    DpAutocorrelation result = {
        detail->width,
        detail->height,
        lags,
        MIN (lags->width / 2, detail->width) - DP_PEAK_RADIUS - 1,
        MIN (lags->height / 2, detail->height) - DP_PEAK_RADIUS - 1,
        1 / fmaxf (wraps ? 2 - (float) lags->width / (float) detail->width : 0, 1e-6F),
        1 / fmaxf (wraps ? 2 - (float) lags->height / (float) detail->height : 0, 1e-6F)};
    g_autofree float *trust_x = g_new0 (float, lags->width);
    for (int x = 0; x < lags->width; x++)
        trust_x[x] = trust (x - lags->width / 2, detail->width, result.relief_x);

    float scale = measure_scale (&result, trust_x + lags->width / 2);
    for (int y = 0; y < lags->height; y++) {
        float *row = dp_plane_row (lags, y);
        float factor = scale * trust (y - lags->height / 2, detail->height, result.relief_y);
#pragma omp simd
        for (int x = 0; x < lags->width; x++)
            row[x] *= factor * trust_x[x];
    }
    lags->data[0] = 0; /* what a scan reads for a lag that was not measured */
    return result;
}

DpAutocorrelation *
dp_autocorrelation_new (const DpPlane *detail, const DpPassband *band)
{
    g_autoptr (DpTransform) transform =
        dp_transform_new (dp_fourier_size ((int) (DP_LAG_PADDING * detail->width)),
                          dp_fourier_size ((int) (DP_LAG_PADDING * detail->height)));
    load (transform, detail);
    whiten_power (transform, band);
    DpAutocorrelation result = finish (transform, detail, FALSE);
    transform->plane = NULL;
    return g_memdup2 (&result, sizeof result);
}

DpAutocorrelation *
dp_autocorrelation_copy (const DpAutocorrelation *autocorrelation)
{
    DpAutocorrelation *copy = g_memdup2 (autocorrelation, sizeof *copy);
    copy->lags = dp_plane_copy (autocorrelation->lags);
    return copy;
}

void
dp_autocorrelation_free (DpAutocorrelation *autocorrelation)
{
    if (autocorrelation)
        dp_plane_free (autocorrelation->lags);
    g_free (autocorrelation);
}

DP_INLINE float
steep_gain (float inner, float outer, float frequency)
{
    float gain = 0.5F + MIN (frequency - inner, outer - frequency) * (1 / STEEP_EDGE);
    gain = MIN (gain, 1.0F);
    return MAX (gain, 0.0F);
}

/* Gives the ray of the bin at (@x, @y), which lie evenly along a diamond. */
DP_INLINE int
find_ray (float x, float y, int n_rays)
{
    return (int) ((1 + y / (x + fabsf (y) + 1e-6F)) * 0.5F * (float) n_rays);
}

/* A long straight edge resembles itself at every lag along it. Its power lies on one ray, too thin
 * for a cell to see, so @usual is raised on the rays that stand out. */
DP_CLONED static void
raise_ridges (const DpTransform *transform, const DpPassband *band, DpPlane *usual)
{
    int n_rays = transform->plane->width / 2 + usual->height / 2;
    g_autofree float *sums = g_new0 (float, n_rays + 1), *counts = g_new0 (float, n_rays + 1);
    g_autofree int *rays = g_new0 (int, dp_plane_area (usual));
    const float *bins = (const float *) transform->bins;
    float step = 1.0F / transform->plane->width;
    float inner = band->inner * band->inner, outer = band->outer * band->outer;
    for (int row = 0; row < usual->height; row++) {
        float y = dp_transform_row_frequency (transform, row);
        gsize first = (gsize) row * usual->width;
#pragma omp simd
        for (int i = 0; i < usual->width; i++)
            rays[first + i] = find_ray (i * step, y, n_rays);
        for (int i = 0; i < usual->width; i++) {
            float square = i * step * i * step + y * y;
            if (square < inner || square > outer)
                continue;
            float ratio = power_of (bins, first + i) / (usual->data[first + i] + 1e-6F);
            sums[rays[first + i]] += MIN (ratio, MOST_POWER);
            counts[rays[first + i]]++;
        }
    }
    for (int ray = 0; ray <= n_rays; ray++)
        sums[ray] =
            powf (fmaxf (sums[ray] / (counts[ray] + 2 * sqrtf (counts[ray]) + 1), 1), RIDGE_POWER);
    for (gsize i = 0; i < dp_plane_area (usual); i++)
        usual->data[i] *= sums[rays[i]];
}

DP_CLONED static void
level_bins (DpTransform *transform, const DpPassband *band, const DpPlane *usual)
{
    float *bins = (float *) transform->bins;
    float inner = band->inner, outer = band->outer, step = 1.0F / transform->plane->width;
    float scale = 1 / sqrtf ((float) dp_plane_area (transform->plane));
    for (int row = 0; row < usual->height; row++, bins += 2 * usual->width) {
        float y = dp_transform_row_frequency (transform, row);
        const float *around = dp_plane_row (usual, row);
#pragma omp simd
        for (int i = 0; i < usual->width; i++) {
            float x = i * step, line = power_of (bins, i) * (1 / MOST_POWER);
            float gain = steep_gain (inner, outer, sqrtf (x * x + y * y));
            float factor = scale * sqrtf (gain / (MAX (around[i], line) + 1e-6F));
            bins[2 * i] *= factor;
            bins[2 * i + 1] *= factor;
        }
    }
}

DpPlane *
dp_detail_whiten (const DpPlane *detail, const DpPassband *band)
{
    g_autoptr (DpTransform) transform =
        dp_transform_new (dp_fourier_size (detail->width + 2 * DP_PEAK_RADIUS),
                          dp_fourier_size (detail->height + 2 * DP_PEAK_RADIUS));
    load (transform, detail);
    g_autoptr (DpPlane) usual = measure_usual_power (transform);
    raise_ridges (transform, band, usual);
    level_bins (transform, band, usual);
    dp_transform_inverse (transform);
    return dp_area_cut (&(DpArea){0, 0, detail->width, detail->height}, transform->plane);
}

struct DpCorrelator {
    DpPlane shape;
    DpTransform *transform;
    DpPlane *power;
    DpPlane *gains; /* a row for each band, with signs that centre lag 0 */
};

/* FFTW is quickest on these sizes. */
static int
pad (int length)
{
    static const int sizes[] = {128, 160, 192, 256, 320, 384, 512};
    for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++)
        if (sizes[i] >= LEAST_PADDING * length)
            return sizes[i];
    return dp_fourier_size ((int) (LEAST_PADDING * length));
}

DP_CLONED static void
fill_gains (const DpTransform *transform, const DpPassband *band, float *gains)
{
    float inner = band->inner, outer = band->outer, step = 1.0F / transform->plane->width;
    int columns = transform->columns;
    for (int row = 0; row < transform->plane->height; row++, gains += columns) {
        float y = dp_transform_row_frequency (transform, row);
#pragma omp simd
        for (int i = 0; i < columns; i++) {
            float x = i * step;
            gains[i] = (float) (1 - 2 * ((i + row) & 1)) *
                       steep_gain (inner, outer, sqrtf (x * x + y * y));
        }
    }
}

DpCorrelator *
dp_correlator_new (int width, int height, const DpPassband *bands, int n_bands)
{
    DpTransform *transform = dp_transform_new (pad (width), pad (height));
    int n_bins = transform->columns * transform->plane->height;
    DpCorrelator correlator = {
        {width, height, NULL}, transform, dp_plane_new (n_bins, 1), dp_plane_new (n_bins, n_bands)};
    for (int i = 0; i < n_bands; i++)
        fill_gains (transform, &bands[i], dp_plane_row (correlator.gains, i));
    return g_memdup2 (&correlator, sizeof correlator);
}

void
dp_correlator_free (DpCorrelator *correlator)
{
    if (!correlator)
        return;
    dp_transform_free (correlator->transform);
    dp_plane_free (correlator->power);
    dp_plane_free (correlator->gains);
    g_free (correlator);
}

void
dp_correlator_load (DpCorrelator *correlator, const DpPlane *white)
{
    load (correlator->transform, white);
    const float *bins = (float *) correlator->transform->bins;
    float *powers = correlator->power->data;
    int n_bins = correlator->power->width;
    /* White detail takes up about half of the bins. */
    float cap = (float) (2 * MOST_POWER * dp_dot (white->data, white->data, dp_plane_area (white)));
#pragma omp simd
    for (int i = 0; i < n_bins; i++) {
        float power = power_of (bins, i);
        powers[i] = MIN (power, cap);
    }
}

DpAutocorrelation
dp_correlator_run (DpCorrelator *correlator, int band)
{
    float *bins = (float *) correlator->transform->bins;
    const float *powers = correlator->power->data, *gains = dp_plane_row (correlator->gains, band);
    int n_bins = correlator->power->width;
#pragma omp simd
    for (int i = 0; i < n_bins; i++) {
        bins[2 * i] = gains[i] * powers[i];
        bins[2 * i + 1] = 0;
    }
    return finish (correlator->transform, &correlator->shape, TRUE);
}
