/* Along one axis, take a window that starts at a and has length W, and let w = pi u / W. Summing by
 * parts turns its coefficient u into one of the differences d of the pixels f:
 *
 *     sum f(x) cos w (x - a)  =  - sum d(x) sin w (x - a) / (2 sin (w / 2))
 *
 * Where the outermost pixels are repeated d is zero, so the sum on the right has the same terms for
 * every window. It is the Fourier transform of d at a frequency between the bins, which is
 * interpolated as in a non-uniform FFT: d is divided by the transform of a short kernel, padded to
 * twice its length, and transformed once. The even bins of that DCT are cosines about the middle,
 * and the odd ones sines. Four of each give the coefficient to about one part in a thousand. */
#include "extract/grid/windows.h"

#include "dsp/clones.h"
#include "dsp/fourier.h"
#include "extract/grid/sine.h"
#include "extract/grid/spectrum.h"

#include <math.h>
#include <string.h>

#define N_TAPS 8
/* The kernel is the exponential of a semicircle of this height. */
#define KERNEL_SHAPE 9.2

/* The cutout is shrunk to this many samples for each coefficient of the last ring's header. */
#define OVERSAMPLING 1.3
/* The shrinking filter spreads an edge over this many samples. */
#define MARGIN 3

/* How one axis of the cutout lies in the padded plane. */
typedef struct {
    int n_inner, n_padded; /* the samples of what is known, and of the plane */
    double start, pitch;   /* where what is known starts, and the pixels to a sample */
    int n_frequencies;     /* a window has the coefficients below this */
    float *gains;          /* of the shrinking filter, at each of those */
} Axis;

struct DpFineSpectrum {
    Axis across, down;
    DpPlane *bins;
};

/* One coefficient along one axis, as a sum of bins. */
typedef struct {
    int first;
    float weights[N_TAPS];
} Taps;

struct DpWindows {
    const DpPlane *bins;
    guint n_across, n_down;
    Taps *across, *down; /* for each frequency, those of each span */
};

static double
kernel (double bins)
{
    double x = 2 * bins / N_TAPS;
    return exp (KERNEL_SHAPE * (sqrt (MAX (1 - x * x, 0)) - 1));
}

static Axis
make_axis (int start, int length, int extent)
{
    int n_inner = MIN (length, (int) (OVERSAMPLING * extent));
    Axis axis = {n_inner,
                 dp_fourier_size (2 * (n_inner + 2 * MARGIN)),
                 start,
                 (double) length / n_inner,
                 MIN (extent, (int) (n_inner / OVERSAMPLING) + 2),
                 NULL};
    axis.gains = g_new (float, axis.n_frequencies);
    for (int u = 0; u < axis.n_frequencies; u++)
        axis.gains[u] = n_inner < length ? (float) dp_lanczos_gain ((double) u / n_inner) : 1;
    return axis;
}

static int
count_samples (const Axis *axis)
{
    return axis->n_inner + 2 * MARGIN;
}

/* The difference of samples i and i - 1 has this index, plus i, in the padded plane. */
static int
find_offset (const Axis *axis)
{
    return (axis->n_padded - count_samples (axis)) / 2;
}

static DpSpan
span_with_margins (const Axis *axis)
{
    return (DpSpan){axis->start - MARGIN * axis->pitch, count_samples (axis) * axis->pitch};
}

/* Gives the factor for each difference that makes up for the kernel. */
static float *
undo_kernel (const Axis *axis)
{
    float *factors = g_new (float, count_samples (axis));
    double values[N_TAPS];
    for (int t = 0; t < N_TAPS; t++)
        values[t] = kernel ((t + 0.5) / 2);
    for (int i = 0; i < count_samples (axis); i++) {
        double place = (find_offset (axis) + i + 0.5) / axis->n_padded - 0.5, sum = 0;
        for (int t = 0; t < N_TAPS; t++)
            sum += values[t] * cos (G_PI * place * (t + 0.5) / 2);
        factors[i] = (float) (2 / sum);
    }
    return factors;
}

static DpPlane *
pad_differences (const DpCutout *cutout, const Axis *across, const Axis *down)
{
    DpWindow window = {span_with_margins (across), span_with_margins (down)};
    g_autoptr (DpPlane) shrunk =
        dp_cutout_resize (cutout, &window, count_samples (across), count_samples (down));
    g_autofree float *columns = undo_kernel (across), *rows = undo_kernel (down);
    DpPlane *padded = dp_plane_new (across->n_padded, down->n_padded);
    for (int y = 1; y < shrunk->height; y++) {
        const float *upper = dp_plane_row (shrunk, y - 1), *lower = dp_plane_row (shrunk, y);
        float *row = dp_plane_row (padded, find_offset (down) + y) + find_offset (across);
#pragma omp simd
        for (int x = 1; x < shrunk->width; x++)
            row[x] = rows[y] * columns[x] * (lower[x] - lower[x - 1] - upper[x] + upper[x - 1]);
    }
    return padded;
}

/* Leaves room for windows that are a little shorter than what is known. */
static int
count_bins (const Axis *axis)
{
    double highest = 1.02 * axis->n_frequencies * axis->n_padded / axis->n_inner;
    return MIN ((int) highest + N_TAPS, axis->n_padded);
}

DpFineSpectrum *
dp_fine_spectrum_new (const DpCutout *cutout)
{
    const DpArea *known = &cutout->known;
    DpFrame last = dp_frame_scaled (DP_N_RINGS - 1, dp_aspect_of (known->width, known->height));
    int columns, rows;
    dp_level_extent (last.aspect, dp_frame_header_band (&last).high, &columns, &rows);

    DpFineSpectrum *spectrum = g_new (DpFineSpectrum, 1);
    spectrum->across = make_axis (known->left, known->width, columns);
    spectrum->down = make_axis (known->top, known->height, rows);
    g_autoptr (DpPlane) padded = pad_differences (cutout, &spectrum->across, &spectrum->down);
    spectrum->bins =
        dp_plane_dct (padded, count_bins (&spectrum->across), count_bins (&spectrum->down));
    return spectrum;
}

void
dp_fine_spectrum_free (DpFineSpectrum *spectrum)
{
    if (!spectrum)
        return;
    g_free (spectrum->across.gains);
    g_free (spectrum->down.gains);
    dp_plane_free (spectrum->bins);
    g_free (spectrum);
}

gboolean
dp_fine_spectrum_holds (const DpFineSpectrum *spectrum, const DpFrame *frame, gboolean transposed)
{
    int columns, rows;
    dp_level_extent (transposed ? -frame->aspect : frame->aspect, dp_frame_header_band (frame).high,
                     &columns, &rows);
    return columns <= spectrum->across.n_frequencies && rows <= spectrum->down.n_frequencies;
}

/* Fills the taps of frequency @u, which is not 0, for every span. */
static void
make_taps (const Axis *axis, int n_bins, const GArray *spans, int u, Taps *taps)
{
    double gain = axis->gains[u];
    double shape[N_TAPS] = {0}, length = 0, frequency = 0;
    int first = 0;
    for (guint i = 0; i < spans->len; i++) {
        const DpSpan *span = &g_array_index (spans, DpSpan, i);
        if (span->length / axis->pitch != length) {
            length = span->length / axis->pitch;
            frequency = G_PI * u / length;
            double bin = u * axis->n_padded / length;
            double scale = sqrt (sqrt (DP_SCALED_AREA) * axis->n_padded) /
                           (2 * sin (frequency / 2) * length * gain);
            first = (int) floor (bin) - N_TAPS / 2 + 1;
            for (int t = 0; t < N_TAPS; t++)
                shape[t] = scale * kernel (first + t - bin) * (first + t ? 1 : G_SQRT2);
        }
        double start = (span->start - axis->start) / axis->pitch + MARGIN + find_offset (axis) +
                       0.5 - axis->n_padded / 2.0;
        double cycles = frequency * start / (2 * G_PI);
        float turns = (float) (cycles - (int) cycles);
        double sine = dp_sine_of_turns (turns), cosine = dp_sine_of_turns (turns + 0.25F);
        double phases[] = {sine, cosine, -sine, -cosine};

        /* Bin -k is bin k. */
        taps[i] = (Taps){.first = CLAMP (first, 0, n_bins - N_TAPS)};
        for (int t = 0; t < N_TAPS && first + t < n_bins; t++)
            taps[i].weights[ABS (first + t) - taps[i].first] +=
                (float) (shape[t] * phases[(first + t + 4) % 4]);
    }
}

static Taps *
make_table (const Axis *axis, const GArray *spans)
{
    Taps *table = g_new0 (Taps, (gsize) axis->n_frequencies * spans->len);
    for (int u = 1; u < axis->n_frequencies; u++)
        make_taps (axis, count_bins (axis), spans, u, table + (gsize) u * spans->len);
    return table;
}

DpWindows *
dp_windows_new (const DpFineSpectrum *spectrum, const GArray *across, const GArray *down)
{
    DpWindows windows = {spectrum->bins, across->len, down->len,
                         make_table (&spectrum->across, across),
                         make_table (&spectrum->down, down)};
    return g_memdup2 (&windows, sizeof windows);
}

void
dp_windows_free (DpWindows *windows)
{
    if (!windows)
        return;
    g_free (windows->across);
    g_free (windows->down);
    g_free (windows);
}

/* Sums across, for the lanes' spans, every row of bins that some span down needs. @weights has
 * room for a row of bins, and @rows for a column. */
DP_INLINE void
sum_across (const DpWindows *windows, int u, int v, guint first, DpLanes *weights, DpLanes *rows)
{
    const Taps *across = windows->across + (gsize) u * windows->n_across;
    const Taps *down = windows->down + (gsize) v * windows->n_down;
    guint last = windows->n_across - 1;
    /* A longer span has lower bins. */
    int left = across[MIN (first + DP_N_LANES - 1, last)].first,
        right = across[first].first + N_TAPS;
    int top = down[windows->n_down - 1].first, bottom = down[0].first + N_TAPS;

    for (int x = left; x < right; x++)
        weights[x] = (DpLanes){0};
    for (guint lane = 0; lane < DP_N_LANES; lane++) {
        const Taps *taps = across + MIN (first + lane, last);
#pragma GCC unroll 8
        for (int t = 0; t < N_TAPS; t++)
            ((float *) (weights + taps->first + t))[lane] = taps->weights[t];
    }
    for (int y = top; y < bottom; y++) {
        const float *bins = dp_plane_row (windows->bins, y);
        DpLanes sum = {0};
        for (int x = left; x < right; x++)
            sum += bins[x] * weights[x];
        rows[y] = sum;
    }
}

/* Turns the sums for the four parities, of @n values each, into those for the four flips. */
DP_INLINE void
combine_parities (DpLanes *sums, gsize n)
{
    for (DpLanes *at = sums; at < sums + n; at++) {
        DpLanes even = at[0] + at[n], even_flipped = at[0] - at[n];
        DpLanes odd = at[2 * n] + at[3 * n], odd_flipped = at[2 * n] - at[3 * n];
        at[0] = even + odd;
        at[DP_FLIP_X * n] = even_flipped + odd_flipped;
        at[DP_FLIP_Y * n] = even - odd;
        at[DP_TURN_180 * n] = even_flipped - odd_flipped;
    }
}

DP_CLONED static void
add_sites (const DpWindows *windows, const DpWindowsRequest *request, guint first, DpLanes *scratch,
           DpLanes *samples)
{
    const DpProjection *header = request->header;
    DpLanes *rows = scratch + windows->bins->width;
    gsize n_down = windows->n_down, n_values = request->n_samples * n_down;
    guint swap = request->orientation & DP_TRANSPOSE ? 16 : 0;
    float share = sqrtf ((float) header->n_samples / (float) header->n_sites);

    for (gsize i = 0; i < header->n_sites; i++) {
        int u = header->sites[i] >> swap & 0xffff, v = header->sites[i] >> (16 - swap) & 0xffff;
        int sample = (int) (header->slots[i] / 2);
        if (sample >= request->n_samples || u == 0 || v == 0)
            continue;
        sum_across (windows, u, v, first, scratch, rows);

        /* A flip negates the odd frequencies. For all flips at once, the parities are kept apart.
         */
        guint flips = request->orientation;
        float sign = ((u & flips) ^ (v & flips >> 1) ^ header->slots[i]) & 1 ? -share : share;
        gsize parity = request->n_orientations > 1 ? u % 2 * DP_FLIP_X + v % 2 * DP_FLIP_Y : 0;
        const Taps *down = windows->down + v * n_down;
        DpLanes *sums = samples + parity * n_values + sample * n_down;
        for (gsize j = 0; j < n_down; j++) {
            const DpLanes *in = rows + down[j].first;
            const float *w = down[j].weights;
            DpLanes value = ((w[0] * in[0] + w[1] * in[1]) + (w[2] * in[2] + w[3] * in[3])) +
                            ((w[4] * in[4] + w[5] * in[5]) + (w[6] * in[6] + w[7] * in[7]));
            sums[j] += sign * value;
        }
    }
    if (request->n_orientations > 1)
        combine_parities (samples, n_values);
}

void
dp_windows_sample (const DpWindows *windows, const DpWindowsRequest *request, guint first,
                   DpLanes *samples)
{
    g_autoptr (DpPlane) scratch =
        dp_plane_new (DP_N_LANES, windows->bins->width + windows->bins->height);
    memset (samples, 0,
            sizeof *samples * request->n_orientations * request->n_samples * windows->n_down);
    add_sites (windows, request, first, (DpLanes *) scratch->data, samples);
}

void
dp_windows_weigh (const DpProjection *header, float weights[DP_HEADER_SAMPLES])
{
    for (int i = 0; i < DP_HEADER_SAMPLES; i++)
        weights[i] = 1;
    for (gsize i = 0; i < header->n_sites; i++)
        if (header->sites[i] >> 16 == 0 || (header->sites[i] & 0xffff) == 0)
            weights[header->slots[i] / 2] = 0;
}
