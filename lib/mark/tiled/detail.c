#include "mark/tiled/detail.h"

#include "dsp/clones.h"
#include "dsp/fourier.h"
#include "dsp/resample.h"

#include <math.h>

/* Mirrored samples around the plane, which keep its far sides apart in the transform. */
#define BORDER 6
/* Sigma of the local variance's window, in the band's shortest waves. */
#define WINDOW 0.55
/* A direction's variance below which compression, not the picture, is the noise. */
#define NOISE_FLOOR 5.0F
/* The variance below which a region is too plain to have kept a mark. */
#define PLAIN_VARIANCE 0.25F
/* The level is a mean over one sample in this many. */
#define LEVEL_STRIDE 7

typedef struct {
    const DpPlane *luma;
    const DpPassband *band;
    DpTransform *transform;
    float complex *bins; /* of the band */
} Splitter;

static int
reflect (int i, int n)
{
    i = i < 0 ? -1 - i : i >= n ? 2 * n - 1 - i : i;
    return CLAMP (i, 0, n - 1);
}

static void
pad (const DpPlane *luma, DpPlane *padded)
{
    for (int y = 0; y < padded->height; y++) {
        const float *from = dp_plane_row (luma, reflect (y - BORDER, luma->height));
        float *to = dp_plane_row (padded, y) + BORDER;
        memcpy (to, from, luma->width * sizeof *to);
        for (int x = -BORDER; x < 0; x++)
            to[x] = from[reflect (x, luma->width)];
        for (int x = luma->width; x < padded->width - BORDER; x++)
            to[x] = from[reflect (x, luma->width)];
    }
}

DP_CLONED static void
keep_band (const DpTransform *transform, const DpPassband *band, float *kept)
{
    float inner = band->inner, outer = band->outer, step = 1.0F / transform->plane->width;
    float scale = 1.0F / dp_plane_area (transform->plane);
    const float *all = (const float *) transform->bins;
    int columns = transform->columns;

    for (int row = 0; row < transform->plane->height; row++) {
        float y = dp_transform_row_frequency (transform, row);
#pragma omp simd
        for (int i = 0; i < columns; i++) {
            float x = i * step,
                  gain = scale * dp_passband_gain (inner, outer, sqrtf (x * x + y * y));
            kept[2 * i] = gain * all[2 * i];
            kept[2 * i + 1] = gain * all[2 * i + 1];
        }
        kept += 2 * columns;
        all += 2 * columns;
    }
}

static void
splitter_init (Splitter *splitter, const DpPlane *luma, const DpPassband *band)
{
    DpTransform *transform = dp_transform_new (dp_fourier_size (luma->width + 2 * BORDER),
                                               dp_fourier_size (luma->height + 2 * BORDER));
    *splitter =
        (Splitter){luma, band, transform,
                   g_new0 (float complex, (gsize) transform->columns * transform->plane->height)};
    pad (luma, transform->plane);
    dp_transform_forward (transform);
    keep_band (transform, band, (float *) splitter->bins);
}

static void
splitter_clear (Splitter *splitter)
{
    dp_transform_free (splitter->transform);
    g_free (splitter->bins);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Splitter, splitter_clear)

/* The gain is cos^2 of twice the angle from the direction, up to 45 degrees: the four sum to 1. */
DP_CLONED static void
keep_direction (DpTransform *transform, const float *all, double angle)
{
    float c = cos (2 * angle), s = 2 * sin (2 * angle), step = 1.0F / transform->plane->width;
    float *kept = (float *) transform->bins;
    int columns = transform->columns;

    for (int row = 0; row < transform->plane->height; row++) {
        float y = dp_transform_row_frequency (transform, row);
#pragma omp simd
        for (int i = 0; i < columns; i++) {
            float x = i * step;
            float cosine = (c * (x * x - y * y) + s * x * y) / (x * x + y * y + 1e-12F);
            float gain = 0.5F * cosine * (cosine + fabsf (cosine));
            kept[2 * i] = gain * all[2 * i];
            kept[2 * i + 1] = gain * all[2 * i + 1];
        }
        kept += 2 * columns;
        all += 2 * columns;
    }
}

/* Adds one direction's weighted detail to @sum, and gives its local @variance. */
DP_CLONED static void
split (Splitter *splitter, int direction, DpPlane *sum, DpPlane *variance)
{
    keep_direction (splitter->transform, (const float *) splitter->bins,
                    splitter->band->angle + direction * G_PI / DP_TILE_N_DIRECTIONS);
    dp_transform_inverse (splitter->transform);

    /* The bins are spent, so the squares can have their memory. */
    int width = sum->width, height = sum->height;
    float *squares = (float *) splitter->transform->bins;
    for (int y = 0; y < height; y++) {
        const float *detail = dp_plane_row (splitter->transform->plane, y + BORDER) + BORDER;
        float *square = squares + (gsize) y * width;
#pragma omp simd
        for (int x = 0; x < width; x++)
            square[x] = detail[x] * detail[x];
    }
    dp_samples_blur (&(DpSamples){width, height, 1, TRUE, squares},
                     &(DpSamples){width, height, 1, TRUE, variance->data},
                     WINDOW / splitter->band->outer);
    for (int y = 0; y < height; y++) {
        const float *detail = dp_plane_row (splitter->transform->plane, y + BORDER) + BORDER;
        const float *local = dp_plane_row (variance, y);
        float *weighted = dp_plane_row (sum, y);
#pragma omp simd
        for (int x = 0; x < width; x++)
            weighted[x] += detail[x] / (local[x] + NOISE_FLOOR);
    }
}

DP_INLINE float
mean_variance (float *const variances[DP_TILE_N_DIRECTIONS], gsize i)
{
    return (variances[0][i] + variances[1][i] + variances[2][i] + variances[3][i]) / 4;
}

/* The size that a masked mark has, up to a factor, where the detail has this mean @variance. */
DP_INLINE float
typical_size (float variance)
{
    return variance / sqrtf (variance + PLAIN_VARIANCE);
}

static double
measure_level (float *const variances[DP_TILE_N_DIRECTIONS], gsize area)
{
    double responses = 0, weights = 0;
    for (gsize i = 0; i < area; i += LEVEL_STRIDE) {
        float variance = mean_variance (variances, i), weight = 1 / (variance + NOISE_FLOOR);
        weights += weight;
        responses += weight * typical_size (variance);
    }
    return responses / weights;
}

/* Turns the four variances into responses: each direction's weight times the mark's size. */
DP_CLONED static void
model_response (float *const variances[DP_TILE_N_DIRECTIONS], gsize area)
{
    float *const local[] = {variances[0], variances[1], variances[2], variances[3]};
#pragma omp simd
    for (gsize i = 0; i < area; i++) {
        float size = typical_size (mean_variance (local, i));
#pragma GCC unroll 4
        for (int direction = 0; direction < DP_TILE_N_DIRECTIONS; direction++)
            local[direction][i] = size / (local[direction][i] + NOISE_FLOOR);
    }
}

void
dp_detail_init (DpDetail *detail, const DpPlane *luma, const DpPassband *band)
{
    g_auto (Splitter) splitter;
    float *variances[DP_TILE_N_DIRECTIONS];
    splitter_init (&splitter, luma, band);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        detail->weighted[i] = dp_plane_new (luma->width, luma->height);
        detail->response[i] = dp_plane_new (luma->width, luma->height);
        split (&splitter, i, detail->weighted[i], detail->response[i]);
        variances[i] = detail->response[i]->data;
    }
    detail->level = measure_level (variances, dp_plane_area (luma));
    model_response (variances, dp_plane_area (luma));
}

void
dp_detail_clear (DpDetail *detail)
{
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        dp_plane_free (detail->weighted[i]);
        dp_plane_free (detail->response[i]);
    }
}

DpPlane *
dp_detail_merge (const DpDetail *detail)
{
    DpPlane *sum = dp_plane_copy (detail->weighted[0]);
    for (int i = 1; i < DP_TILE_N_DIRECTIONS; i++)
        dp_plane_add (sum, detail->weighted[i], 1);
    return sum;
}

DpPlane *
dp_detail_sum (const DpPlane *luma, const DpPassband *band)
{
    g_auto (Splitter) splitter;
    splitter_init (&splitter, luma, band);
    DpPlane *sum = dp_plane_new (luma->width, luma->height);
    g_autoptr (DpPlane) variance = dp_plane_new (luma->width, luma->height);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++)
        split (&splitter, i, sum, variance);
    return sum;
}
