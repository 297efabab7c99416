/* A separable filter, run on bands of LANES output rows. Each row is first filtered down the
 * columns, which vectorises along the row. The band is then transposed, so that filtering along
 * the rows vectorises across them. Nothing but the band is held. */
#include "dsp/resample.h"

#include "dsp/clones.h"
#include "dsp/taps.h"

#include <math.h>
#include <string.h>

#define GAUSSIAN_REACH 4 /* in sigmas */
#define LANES DP_BAND_ROWS
#define MOST_ROWS_AT_ONCE 6

typedef float Lanes __attribute__ ((vector_size (LANES * sizeof (float)), aligned (4), may_alias));

#ifdef __clang__
#define SHUFFLE __builtin_shufflevector
#else
typedef gint32 Picks __attribute__ ((vector_size (LANES * sizeof (gint32))));
#define SHUFFLE(a, b, ...) __builtin_shuffle (a, b, (Picks){__VA_ARGS__})
#endif

struct DpResizer {
    DpSamples from; /* source row y is its row y % height, so that it may be a ring */
    DpTaps across, down;
    DpPlane *work, *result;
    DpPlane band; /* the view that was last handed out */
    int top;
};

DP_INLINE float
sample (const void *data, gsize i, gboolean is_float)
{
    return is_float ? ((const float *) data)[i] : (float) ((const guint8 *) data)[i];
}

/* Adds @n rows from @first on, which is a constant number, to @sum; or sets it if it is @fresh. */
DP_INLINE void
add_rows (const DpSamples *from, gboolean is_float, int first, int n, const float *weights,
          gboolean fresh, float *sum)
{
    gsize length = (gsize) from->width * from->n_channels, starts[MOST_ROWS_AT_ONCE] = {0};
    const void *data = from->data;
    float factors[MOST_ROWS_AT_ONCE] = {0};

#pragma GCC unroll 6
    for (int t = 0; t < n; t++) {
        starts[t] = (first + t) % from->height * length;
        factors[t] = weights[t];
    }
    gsize n_whole = is_float ? 0 : length / 8 * 8;
    for (gsize i = 0; i < n_whole; i += 8) {
        DpOctet values;
        dp_widen_bytes ((const guint8 *) data + starts[0] + i, &values);
        DpOctet total = factors[0] * values;
#pragma GCC unroll 6
        for (int t = 1; t < n; t++) {
            dp_widen_bytes ((const guint8 *) data + starts[t] + i, &values);
            total += factors[t] * values;
        }
        if (!fresh)
            total += *(DpOctet *) (sum + i);
        *(DpOctet *) (sum + i) = total;
    }
#pragma omp simd
    for (gsize i = n_whole; i < length; i++) {
        float total = factors[0] * sample (data, starts[0] + i, is_float);
#pragma GCC unroll 6
        for (int t = 1; t < n; t++)
            total += factors[t] * sample (data, starts[t] + i, is_float);
        sum[i] = fresh ? total : sum[i] + total;
    }
}

DP_INLINE void
sum_rows (const DpSamples *from, gboolean is_float, const DpTaps *taps, int y, float *sum)
{
    const float *weights = taps->weights + (gsize) y * taps->n_taps;
    int first = taps->first[y], n = taps->n_taps, t;

    if (n >= MOST_ROWS_AT_ONCE)
        add_rows (from, is_float, first, t = MOST_ROWS_AT_ONCE, weights, TRUE, sum);
    else
        add_rows (from, is_float, first, t = 1, weights, TRUE, sum);
    for (; t + MOST_ROWS_AT_ONCE <= n; t += MOST_ROWS_AT_ONCE)
        add_rows (from, is_float, first + t, MOST_ROWS_AT_ONCE, weights + t, FALSE, sum);
    for (; t + 2 <= n; t += 2)
        add_rows (from, is_float, first + t, 2, weights + t, FALSE, sum);
    if (t < n)
        add_rows (from, is_float, first + t, 1, weights + t, FALSE, sum);
}

DP_CLONED static void
filter_down (const DpSamples *from, const DpTaps *taps, int y, float *sum)
{
    if (from->is_float)
        sum_rows (from, TRUE, taps, y, sum);
    else
        sum_rows (from, FALSE, taps, y, sum);
}

/* Transposes a square of LANES samples. Each of the three rounds is one shuffle to a vector. */
DP_INLINE void
transpose (const float *from, gsize from_stride, float *to, gsize to_stride)
{
    Lanes first[LANES], second[LANES];

#pragma GCC unroll 4
    for (gsize i = 0; i < LANES; i += 2) {
        Lanes a = *(const Lanes *) (from + i * from_stride);
        Lanes b = *(const Lanes *) (from + (i + 1) * from_stride);
        first[i] = SHUFFLE (a, b, 0, 8, 1, 9, 4, 12, 5, 13);
        first[i + 1] = SHUFFLE (a, b, 2, 10, 3, 11, 6, 14, 7, 15);
    }
#pragma GCC unroll 4
    for (gsize i = 0; i < LANES / 2; i++) {
        Lanes a = first[i / 2 * 4 + i % 2], b = first[i / 2 * 4 + i % 2 + 2];
        second[2 * i] = SHUFFLE (a, b, 0, 1, 8, 9, 4, 5, 12, 13);
        second[2 * i + 1] = SHUFFLE (a, b, 2, 3, 10, 11, 6, 7, 14, 15);
    }
#pragma GCC unroll 4
    for (gsize i = 0; i < LANES / 2; i++) {
        Lanes a = second[i], b = second[i + 4];
        *(Lanes *) (to + i * to_stride) = SHUFFLE (a, b, 0, 1, 2, 3, 8, 9, 10, 11);
        *(Lanes *) (to + (i + 4) * to_stride) = SHUFFLE (a, b, 4, 5, 6, 7, 12, 13, 14, 15);
    }
}

DP_CLONED static void
rows_to_lanes (const float *rows, gsize length, float *lanes)
{
    gsize i = 0;
    for (; i + LANES <= length; i += LANES)
        transpose (rows + i, length, lanes + i * LANES, LANES);
    for (; i < length; i++)
        for (gsize lane = 0; lane < LANES; lane++)
            lanes[i * LANES + lane] = rows[lane * length + i];
}

DP_CLONED static void
lanes_to_rows (const float *lanes, gsize length, float *rows)
{
    gsize i = 0;
    for (; i + LANES <= length; i += LANES)
        transpose (lanes + i * LANES, LANES, rows + i, length);
    for (; i < length; i++)
        for (gsize lane = 0; lane < LANES; lane++)
            rows[lane * length + i] = lanes[i * LANES + lane];
}

DP_INLINE void
sum_columns (const Lanes *in, const DpTaps *taps, gsize n_taps, gsize n_channels, Lanes *out)
{
    for (gsize x = 0; x < (gsize) taps->n_out; x++) {
        const float *weights = taps->weights + x * n_taps;
        for (gsize c = 0; c < n_channels; c++) {
            const Lanes *column = in + taps->first[x] * n_channels + c;
            Lanes even = {0}, odd = {0};
            gsize t = 0;
#pragma GCC unroll 3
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

/* Enlarging a plane makes the most samples from the fewest taps, so its loops are unrolled. */
DP_CLONED static void
filter_across (const Lanes *in, const DpTaps *taps, gsize n_channels, Lanes *out)
{
    if (n_channels == 1 && taps->n_taps == 6)
        sum_columns (in, taps, 6, 1, out);
    else if (n_channels == 1 && taps->n_taps == 2)
        sum_columns (in, taps, 2, 1, out);
    else
        sum_columns (in, taps, taps->n_taps, n_channels, out);
}

DP_CLONED static void
round_to_bytes (const float *values, gsize count, guint8 *bytes)
{
    dp_round_to_bytes (values, count, bytes);
}

/* The resizer takes ownership of the taps. */
static DpResizer *
resizer_new (DpSamples from, DpTaps across, DpTaps down)
{
    DpResizer *resizer = g_new (DpResizer, 1);
    int length = MAX (across.n_in, across.n_out) * from.n_channels;

    *resizer = (DpResizer){
        from, across, down, dp_plane_new (length, LANES), dp_plane_new (length, LANES), .top = -1};
    return resizer;
}

static DpResizer *
resizer_between (DpSamples from, int width, int height, DpFilter filter)
{
    return resizer_new (from, dp_taps_for_resizing (from.width, width, filter),
                        dp_taps_for_resizing (from.height, height, filter));
}

void
dp_resizer_free (DpResizer *resizer)
{
    if (!resizer)
        return;
    dp_taps_clear (&resizer->across);
    dp_taps_clear (&resizer->down);
    dp_plane_free (resizer->work);
    dp_plane_free (resizer->result);
    g_free (resizer);
}

static int
count_rows (int height, int top)
{
    return MIN (LANES, height - top);
}

/* Writes LANES rows, whether or not the picture has so many left. */
static void
make_band (const DpResizer *resizer, int top, float *rows)
{
    gsize n_channels = resizer->from.n_channels, in_length = resizer->from.width * n_channels;
    float *work = resizer->work->data, *spare = resizer->result->data;

    for (int row = 0; row < count_rows (resizer->down.n_out, top); row++)
        filter_down (&resizer->from, &resizer->down, top + row, work + row * in_length);
    rows_to_lanes (work, in_length, spare);
    filter_across ((Lanes *) spare, &resizer->across, n_channels, (Lanes *) work);
    lanes_to_rows (work, resizer->across.n_out * n_channels, rows);
}

static void
store_band (const DpResizer *resizer, int top, const DpSamples *to)
{
    gsize length = (gsize) to->width * to->n_channels, n_rows = count_rows (to->height, top);
    float *rows = resizer->result->data;

    if (to->is_float && n_rows == LANES) {
        make_band (resizer, top, (float *) to->data + top * length);
        return;
    }
    make_band (resizer, top, rows);
    if (to->is_float)
        memcpy ((float *) to->data + top * length, rows, n_rows * length * sizeof *rows);
    else
        round_to_bytes (rows, n_rows * length, (guint8 *) to->data + top * length);
}

/* Stores every band, and then frees @resizer. */
static void
store_all (DpResizer *resizer, const DpSamples *to)
{
    for (int top = 0; top < to->height; top += LANES)
        store_band (resizer, top, to);
    dp_resizer_free (resizer);
}

void
dp_samples_resize (const DpSamples *from, const DpSamples *to, DpFilter filter)
{
    store_all (resizer_between (*from, to->width, to->height, filter), to);
}

void
dp_samples_resize_part (const DpSamples *from, DpSpan across, DpSpan down, const DpSamples *to,
                        DpFilter filter)
{
    store_all (resizer_new (*from, dp_taps_for_span (from->width, to->width, across, filter),
                            dp_taps_for_span (from->height, to->height, down, filter)),
               to);
}

void
dp_samples_blur_within (const DpSamples *from, const DpSamples *to, double sigma, int radius)
{
    store_all (resizer_new (*from, dp_taps_for_blurring (from->width, sigma, radius),
                            dp_taps_for_blurring (from->height, sigma, radius)),
               to);
}

void
dp_samples_blur (const DpSamples *from, const DpSamples *to, double sigma)
{
    dp_samples_blur_within (from, to, sigma, (int) floor (GAUSSIAN_REACH * sigma + 0.5));
}

DpPlane *
dp_plane_resize (const DpPlane *plane, int width, int height, DpFilter filter)
{
    DpPlane *resized = dp_plane_new (width, height);
    DpSamples from = dp_plane_samples (plane), to = dp_plane_samples (resized);

    dp_samples_resize (&from, &to, filter);
    return resized;
}

DpPlane *
dp_plane_shrink (const DpPlane *plane, double scale)
{
    if (scale >= 1)
        return dp_plane_copy (plane);
    return dp_plane_resize (plane, (int) ceil (plane->width * scale),
                            (int) ceil (plane->height * scale), DP_FILTER_LANCZOS);
}

DpPlane *
dp_plane_blur (const DpPlane *plane, double sigma)
{
    DpPlane *blurred = dp_plane_new (plane->width, plane->height);
    DpSamples from = dp_plane_samples (plane), to = dp_plane_samples (blurred);

    dp_samples_blur (&from, &to, sigma);
    return blurred;
}

DpResizer *
dp_resizer_new (const DpPlane *plane, int width, int height, DpFilter filter)
{
    if (width != plane->width || height != plane->height)
        return resizer_between (dp_plane_samples (plane), width, height, filter);
    DpResizer *identity = g_new0 (DpResizer, 1);
    identity->from = dp_plane_samples (plane);
    return identity;
}

const DpPlane *
dp_resizer_band (DpResizer *resizer, int top)
{
    const DpSamples *from = &resizer->from;

    if (!resizer->work) {
        resizer->band = dp_plane_band (&(DpPlane){from->width, from->height, from->data}, top);
    } else if (top != resizer->top) {
        resizer->top = top;
        resizer->band = (DpPlane){resizer->across.n_out, count_rows (resizer->down.n_out, top),
                                  resizer->result->data};
        make_band (resizer, top, resizer->band.data);
    }
    return &resizer->band;
}

/* Makes bands in @ring, from row @n_made on, until there are @n_rows. Returns the rows made. */
static int
make_rows (const DpBands *bands, const DpPlane *ring, int n_made, int n_rows)
{
    for (; n_made < n_rows; n_made += LANES) {
        DpPlane band = {bands->width, count_rows (bands->height, n_made),
                        dp_plane_row (ring, n_made % ring->height)};
        bands->make (n_made, &band, bands->data);
    }
    return n_made;
}

DpPlane *
dp_bands_resize (const DpBands *bands, int width, int height, DpFilter filter)
{
    return dp_bands_resize_part (bands, (DpSpan){0, bands->width}, (DpSpan){0, bands->height},
                                 width, height, filter);
}

DpPlane *
dp_bands_resize_part (const DpBands *bands, DpSpan across, DpSpan down, int width, int height,
                      DpFilter filter)
{
    DpPlane *resized = dp_plane_new (width, height);
    DpSamples to = dp_plane_samples (resized);

    if (width == bands->width && height == bands->height && across.length == width &&
        down.length == height) {
        make_rows (bands, resized, 0, height);
        return resized;
    }
    if (bands->bytes) {
        DpSamples from = {bands->width, bands->height, 1, FALSE, (void *) bands->bytes};
        dp_samples_resize_part (&from, across, down, &to, filter);
        return resized;
    }
    /* The ring holds what a band of the result needs, and a band to spare. */
    DpTaps taps = dp_taps_for_span (bands->height, height, down, filter);
    int reach = taps.n_taps + LANES * (bands->height / height + 2), n_made = 0;
    g_autoptr (DpPlane) ring =
        dp_plane_new (bands->width, (MIN (reach, bands->height) / LANES + 1) * LANES);
    g_autoptr (DpResizer) resizer = resizer_new (
        dp_plane_samples (ring), dp_taps_for_span (bands->width, width, across, filter), taps);

    for (int top = 0; top < height; top += LANES) {
        int last = top + count_rows (height, top) - 1;
        n_made = make_rows (bands, ring, n_made, taps.first[last] + taps.n_taps);
        store_band (resizer, top, &to);
    }
    make_rows (bands, ring, n_made, bands->height);
    return resized;
}
