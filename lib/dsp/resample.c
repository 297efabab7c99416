/* A separable filter, run on bands of LANES output rows. Each row is first filtered down the
 * columns, which vectorises along the row. The band is then transposed, so that filtering along
 * the rows vectorises across them. Nothing but the band is held. */
#include "dsp/resample.h"

#include "dsp/clones.h"

#include <math.h>
#include <string.h>

#define LANES 8
#define GAUSSIAN_REACH 4 /* in sigmas */
#define LEAST_SIGMA 0.05

typedef float Lanes __attribute__ ((vector_size (LANES * sizeof (float)), aligned (4), may_alias));

typedef struct {
    double (*shape) (double x);
    double reach;
} Kernel;

/* Output i is the sum of n_taps inputs from first[i] on. */
typedef struct {
    int n_taps;
    int *first;
    float *weights;
} Taps;

static double
lanczos (double x)
{
    x = fabs (x) * G_PI;
    return x < 1e-9 ? 1 : 3 * sin (x) * sin (x / 3) / (x * x);
}

static double
catmull_rom (double x)
{
    x = fabs (x);
    return x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((2.5 - 0.5 * x) * x - 4) * x + 2;
}

static double
triangle (double x)
{
    return 1 - fabs (x);
}

static double
box (double x G_GNUC_UNUSED)
{
    return 1;
}

static double
gaussian (double x)
{
    return exp (-x * x / 2);
}

static Taps
taps_new (int n_in, int n_out, Kernel kernel, double stretch)
{
    double reach = kernel.reach * stretch;
    Taps taps = {.n_taps = (int) CLAMP (ceil (2 * reach), 1, n_in)};

    taps.first = g_new (int, n_out);
    taps.weights = g_new (float, (gsize) n_out *taps.n_taps);
    for (int i = 0; i < n_out; i++) {
        double centre = (i + 0.5) * n_in / n_out - 0.5;
        float *weights = taps.weights + (gsize) i * taps.n_taps;
        double sum = 0;

        taps.first[i] = (int) CLAMP (floor (centre - reach) + 1, 0, n_in - taps.n_taps);
        for (int t = 0; t < taps.n_taps; t++) {
            double offset = taps.first[i] + t - centre;
            weights[t] = fabs (offset) <= reach + 1e-9 ? kernel.shape (offset / stretch) : 0;
            sum += weights[t];
        }
        for (int t = 0; t < taps.n_taps; t++)
            weights[t] /= sum;
    }
    return taps;
}

static void
taps_clear (Taps *taps)
{
    g_free (taps->first);
    g_free (taps->weights);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Taps, taps_clear)

DP_INLINE float
sample (const void *data, gsize i, gboolean is_float)
{
    return is_float ? ((const float *) data)[i] : (float) ((const guint8 *) data)[i];
}

DP_INLINE void
sum_rows (const void *data, gboolean is_float, gsize start, gsize length, const float *weights,
          int n_taps, float *sum)
{
    int t = 0;

    memset (sum, 0, length * sizeof *sum);
    for (; t + 4 <= n_taps; t += 4, start += 4 * length) {
        float a = weights[t], b = weights[t + 1], c = weights[t + 2], d = weights[t + 3];
#pragma omp simd
        for (gsize i = 0; i < length; i++)
            sum[i] += a * sample (data, start + i, is_float) +
                      b * sample (data, start + length + i, is_float) +
                      c * sample (data, start + 2 * length + i, is_float) +
                      d * sample (data, start + 3 * length + i, is_float);
    }
    for (; t < n_taps; t++, start += length) {
        float weight = weights[t];
#pragma omp simd
        for (gsize i = 0; i < length; i++)
            sum[i] += weight * sample (data, start + i, is_float);
    }
}

DP_CLONED static void
filter_down (const DpSamples *from, const Taps *taps, int y, float *sum)
{
    gsize length = (gsize) from->width * from->n_channels;
    const float *weights = taps->weights + (gsize) y * taps->n_taps;

    if (from->is_float)
        sum_rows (from->data, TRUE, taps->first[y] * length, length, weights, taps->n_taps, sum);
    else
        sum_rows (from->data, FALSE, taps->first[y] * length, length, weights, taps->n_taps, sum);
}

DP_CLONED static void
rows_to_lanes (const float *rows, gsize length, float *lanes)
{
#pragma omp simd
    for (gsize i = 0; i < length; i++) {
#pragma GCC unroll 8
        for (gsize lane = 0; lane < LANES; lane++)
            lanes[i * LANES + lane] = rows[lane * length + i];
    }
}

DP_CLONED static void
lanes_to_rows (const float *lanes, gsize length, float *rows)
{
#pragma omp simd
    for (gsize i = 0; i < length; i++) {
#pragma GCC unroll 8
        for (gsize lane = 0; lane < LANES; lane++)
            rows[lane * length + i] = lanes[i * LANES + lane];
    }
}

DP_CLONED static void
filter_across (const Lanes *in, const Taps *taps, int width, gsize n_channels, Lanes *out)
{
    gsize n_taps = taps->n_taps;

    for (int x = 0; x < width; x++) {
        const float *weights = taps->weights + x * n_taps;
        for (gsize c = 0; c < n_channels; c++) {
            const Lanes *column = in + taps->first[x] * n_channels + c;
            Lanes even = {0}, odd = {0};
            gsize t = 0;
            for (; t + 2 <= n_taps; t += 2) {
                even += weights[t] * column[t * n_channels];
                odd += weights[t + 1] * column[(t + 1) * n_channels];
            }
            if (t < n_taps)
                even += weights[t] * column[t * n_channels];
            *out++ = even + odd;
        }
    }
}

DP_CLONED static void
store (const float *values, gsize count, const DpSamples *to, gsize start)
{
    if (to->is_float)
        memcpy ((float *) to->data + start, values, count * sizeof *values);
    else
        dp_round_to_bytes (values, count, (guint8 *) to->data + start);
}

static void
convolve (const DpSamples *from, const DpSamples *to, Kernel kernel, double stretch)
{
    g_auto (Taps) across = taps_new (from->width, to->width, kernel,
                                     stretch * MAX (1, (double) from->width / to->width));
    g_auto (Taps) down = taps_new (from->height, to->height, kernel,
                                   stretch * MAX (1, (double) from->height / to->height));
    gsize in_length = (gsize) from->width * from->n_channels;
    gsize out_length = (gsize) to->width * to->n_channels;
    g_autoptr (DpPlane) band = dp_plane_new ((int) MAX (in_length, out_length), LANES);
    g_autoptr (DpPlane) spare = dp_plane_new (band->width, LANES);

    for (int top = 0; top < to->height; top += LANES) {
        int n_rows = MIN (LANES, to->height - top);
        for (int row = 0; row < n_rows; row++)
            filter_down (from, &down, top + row, band->data + row * in_length);
        rows_to_lanes (band->data, in_length, spare->data);
        filter_across ((Lanes *) spare->data, &across, to->width, to->n_channels,
                       (Lanes *) band->data);
        lanes_to_rows (band->data, out_length, spare->data);
        store (spare->data, n_rows * out_length, to, top * out_length);
    }
}

void
dp_samples_resize (const DpSamples *from, const DpSamples *to, DpFilter filter)
{
    static const Kernel kernels[] = {
        [DP_FILTER_LANCZOS] = {lanczos, 3},
        [DP_FILTER_BICUBIC] = {catmull_rom, 2},
        [DP_FILTER_BILINEAR] = {triangle, 1},
        [DP_FILTER_BOX] = {box, 0.5},
    };
    convolve (from, to, kernels[filter], 1);
}

void
dp_samples_blur (const DpSamples *from, const DpSamples *to, double sigma)
{
    sigma = MAX (sigma, LEAST_SIGMA);
    convolve (from, to, (Kernel){gaussian, (floor (GAUSSIAN_REACH * sigma + 0.5) + 0.49) / sigma},
              sigma);
}

static DpSamples
plane_samples (const DpPlane *plane)
{
    return (DpSamples){plane->width, plane->height, 1, TRUE, plane->data};
}

DpPlane *
dp_plane_resize (const DpPlane *plane, int width, int height, DpFilter filter)
{
    DpPlane *resized = dp_plane_new (width, height);
    DpSamples from = plane_samples (plane), to = plane_samples (resized);

    dp_samples_resize (&from, &to, filter);
    return resized;
}

DpPlane *
dp_plane_blur (const DpPlane *plane, double sigma)
{
    DpPlane *blurred = dp_plane_new (plane->width, plane->height);
    DpSamples from = plane_samples (plane), to = plane_samples (blurred);

    dp_samples_blur (&from, &to, sigma);
    return blurred;
}
