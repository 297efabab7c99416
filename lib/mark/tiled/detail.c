#include "mark/tiled/detail.h"

#include "dsp/clones.h"
#include "dsp/fourier.h"
#include "dsp/resample.h"

#include <math.h>

/* Mirrored samples around the plane, which keep its far sides apart in the transform. */
#define BORDER 6
/* Sigma of the local variance's window, in the band's shortest waves. */
#define WINDOW 0.7
/* A direction's variance below which compression, not the picture, is the noise. */
#define NOISE_FLOOR 3.0F
/* The variance below which a region is too plain to have kept a mark. */
#define PLAIN_VARIANCE 0.25F

typedef struct {
    const DpPlane *luma;
    const DpBand *band;
    DpTransform *transform;
    float complex *spectrum; /* of the band */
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
keep_band (const DpTransform *transform, const DpBand *band, float *kept)
{
    float inner = band->inner, outer = band->outer, step = 1.0F / transform->plane->width;
    float scale = 1.0F / dp_plane_area (transform->plane);
    const float *all = (const float *) transform->spectrum;
    int columns = transform->columns;

    for (int row = 0; row < transform->plane->height; row++) {
        float y = dp_transform_row_frequency (transform, row);
#pragma omp simd
        for (int i = 0; i < columns; i++) {
            float x = i * step, gain = scale * dp_band_gain (inner, outer, sqrtf (x * x + y * y));
            kept[2 * i] = gain * all[2 * i];
            kept[2 * i + 1] = gain * all[2 * i + 1];
        }
        kept += 2 * columns;
        all += 2 * columns;
    }
}

static void
splitter_init (Splitter *splitter, const DpPlane *luma, const DpBand *band)
{
    DpTransform *transform = dp_transform_new (dp_fourier_size (luma->width + 2 * BORDER),
                                               dp_fourier_size (luma->height + 2 * BORDER));
    *splitter =
        (Splitter){luma, band, transform,
                   g_new (float complex, (gsize) transform->columns * transform->plane->height)};
    pad (luma, transform->plane);
    dp_transform_forward (transform);
    keep_band (transform, band, (float *) splitter->spectrum);
}

static void
splitter_clear (Splitter *splitter)
{
    dp_transform_free (splitter->transform);
    g_free (splitter->spectrum);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Splitter, splitter_clear)

/* The gain is cos^2 of twice the angle from the direction, up to 45 degrees: the four sum to 1. */
DP_CLONED static void
keep_direction (DpTransform *transform, const float *all, double angle)
{
    float c = cos (2 * angle), s = 2 * sin (2 * angle), step = 1.0F / transform->plane->width;
    float *kept = (float *) transform->spectrum;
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

/* One direction's weighted detail, and its local variance. */
DP_CLONED static DpPlane *
split (Splitter *splitter, int direction, DpPlane **variance)
{
    keep_direction (splitter->transform, (const float *) splitter->spectrum,
                    splitter->band->angle + direction * G_PI / DP_TILE_N_DIRECTIONS);
    dp_transform_inverse (splitter->transform);

    int width = splitter->luma->width, height = splitter->luma->height;
    DpPlane *result = dp_plane_new (width, height);
    for (int y = 0; y < height; y++) {
        const float *detail = dp_plane_row (splitter->transform->plane, y + BORDER) + BORDER;
        float *square = dp_plane_row (result, y);
#pragma omp simd
        for (int x = 0; x < width; x++)
            square[x] = detail[x] * detail[x];
    }
    *variance = dp_plane_blur (result, WINDOW / splitter->band->outer);
    float floor = NOISE_FLOOR;
    for (int y = 0; y < height; y++) {
        const float *detail = dp_plane_row (splitter->transform->plane, y + BORDER) + BORDER;
        const float *local = dp_plane_row (*variance, y);
        float *weighted = dp_plane_row (result, y);
#pragma omp simd
        for (int x = 0; x < width; x++)
            weighted[x] = detail[x] / (local[x] + floor);
    }
    return result;
}

/* Turns the four variances into responses: the weight times the size that a masked mark has. */
DP_CLONED static double
model_response (DpPlane *const *planes)
{
    double responses = 0, weights = 0;
    float floor = NOISE_FLOOR, plain = PLAIN_VARIANCE;
    for (int y = 0; y < planes[0]->height; y++) {
        float *a = dp_plane_row (planes[0], y), *b = dp_plane_row (planes[1], y);
        float *c = dp_plane_row (planes[2], y), *d = dp_plane_row (planes[3], y);
        for (int x = 0; x < planes[0]->width; x++) {
            float mean = (a[x] + b[x] + c[x] + d[x]) / 4;
            float size = mean / sqrtf (mean + plain);
            weights += 1 / (mean + floor);
            responses += size / (mean + floor);
            a[x] = size / (a[x] + floor);
            b[x] = size / (b[x] + floor);
            c[x] = size / (c[x] + floor);
            d[x] = size / (d[x] + floor);
        }
    }
    return responses / weights;
}

void
dp_detail_init (DpDetail *detail, const DpPlane *luma, const DpBand *band)
{
    g_auto (Splitter) splitter;
    splitter_init (&splitter, luma, band);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++)
        detail->weighted[i] = split (&splitter, i, &detail->response[i]);
    detail->level = model_response (detail->response);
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
dp_detail_sum (const DpPlane *luma, const DpBand *band)
{
    g_auto (Splitter) splitter;
    splitter_init (&splitter, luma, band);
    DpPlane *sum = dp_plane_new (luma->width, luma->height);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        g_autoptr (DpPlane) variance = NULL;
        g_autoptr (DpPlane) weighted = split (&splitter, i, &variance);
        dp_plane_add (sum, weighted, 1);
    }
    return sum;
}
