/* The mapping is called at the corners of small cells, and is taken as bilinear within each. */
#include "dsp/warp.h"

#include "dsp/clones.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#define CELL 8
#define N_TAPS 4
#define PHASE_BITS 7
#define N_PHASES (1 << PHASE_BITS)
#define N_LANES 16 /* the taps of a row, in every channel */
/* Points are held to this distance, so that they fit in fixed point. */
#define FARTHEST 4000000

typedef float Quad __attribute__ ((vector_size (4 * sizeof (float)), aligned (4), may_alias));

/* The weights of each phase, for Catmull-Rom's cubic and for Robidoux's. */
static Quad cubics[2][N_PHASES];

/* Mitchell and Netravali's family of cubics. */
static float
cubic (double b, double c, double x)
{
    x = fabs (x);
    if (x < 1)
        return (float) (((2 - 1.5 * b - c) * x + 2 * b + c - 3) * x * x + 1 - b / 3);
    return (float) ((((-b / 6 - c) * x + b + 5 * c) * x - 2 * b - 8 * c) * x + 4 * b / 3 + 4 * c);
}

static void
fill_cubics (void)
{
    for (int phase = 0; phase < N_PHASES; phase++)
        for (int tap = 0; tap < N_TAPS; tap++) {
            double x = tap - 1 - (phase + 0.5) / N_PHASES;
            cubics[0][phase][tap] = cubic (0, 0.5, x);
            cubics[1][phase][tap] = cubic (0.3782, 0.3109, x);
        }
}

static const Quad *
get_cubic (gboolean soft)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once (&once, fill_cubics);
    return cubics[soft != 0];
}

DP_INLINE float
weigh (const float *taps, gsize stride, Quad across, Quad down)
{
    Quad sums = (down[0] * *(const Quad *) taps + down[1] * *(const Quad *) (taps + stride)) +
                (down[2] * *(const Quad *) (taps + 2 * stride) +
                 down[3] * *(const Quad *) (taps + 3 * stride));
    sums *= across;
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

float
dp_plane_interpolate (const DpPlane *plane, float x, float y)
{
    const Quad *weights = get_cubic (FALSE);
    int column = (int) (x * N_PHASES), row = (int) (y * N_PHASES);
    return weigh (dp_plane_row (plane, row / N_PHASES - 1) + column / N_PHASES - 1, plane->width,
                  weights[column % N_PHASES], weights[row % N_PHASES]);
}

/* The index that stands for @i along an axis of @n samples, or -1 for the fill. */
static inline int
bring_inside (int i, int n, DpBeyond beyond)
{
    if (i >= 0 && i < n)
        return i;
    return beyond == DP_BEYOND_FILL   ? -1
           : beyond == DP_BEYOND_EDGE ? CLAMP (i, 0, n - 1)
                                      : (i % n + n) % n;
}

/* This is cloned as its caller is: a call from AVX code into SSE code can take hundreds of cycles.
 */
DP_CLONED static void
weigh_at_edge (const DpSamples *from, const DpWarp *warp, int left, int top, Quad across, Quad down,
               float *out)
{
    if (warp->beyond == DP_BEYOND_FILL &&
        (left <= -N_TAPS || top <= -N_TAPS || left >= from->width || top >= from->height)) {
        for (int c = 0; c < from->n_channels; c++)
            out[c] = warp->fill;
        return;
    }
    int xs[N_TAPS], ys[N_TAPS];
    for (int i = 0; i < N_TAPS; i++) {
        xs[i] = bring_inside (left + i, from->width, warp->beyond);
        ys[i] = bring_inside (top + i, from->height, warp->beyond);
    }
    for (int c = 0; c < from->n_channels; c++) {
        float taps[N_TAPS][N_TAPS];
        for (int y = 0; y < N_TAPS; y++)
            for (int x = 0; x < N_TAPS; x++) {
                gssize at = ((gssize) ys[y] * from->width + xs[x]) * from->n_channels + c;
                taps[y][x] = (xs[x] | ys[y]) < 0 ? warp->fill
                             : from->is_float    ? ((const float *) from->data)[at]
                                                 : (float) ((const guint8 *) from->data)[at];
            }
        out[c] = weigh ((const float *) taps, N_TAPS, across, down);
    }
}

/* Sums four rows of bytes into N_LANES floats, of which a grey pixel needs only the first half. */
DP_INLINE void
weigh_down (const guint8 *taps, gsize stride, gsize n_channels, const float *down, float *sums)
{
    gsize n_lanes = n_channels > 1 ? N_LANES : N_LANES / 2;
#pragma GCC unroll 2
    for (gsize i = 0; i < n_lanes; i += 8) {
        DpOctet a, b, c, d;
        dp_widen_bytes (taps + i, &a);
        dp_widen_bytes (taps + i + stride, &b);
        dp_widen_bytes (taps + i + 2 * stride, &c);
        dp_widen_bytes (taps + i + 3 * stride, &d);
        *(DpOctet *) (sums + i) = (down[0] * a + down[1] * b) + (down[2] * c + down[3] * d);
    }
}

/* Every pixel is worked as if it had four channels, and the next one overwrites the surplus. */
DP_INLINE void
weigh_across (const float *sums, gsize n_channels, const float *across, float *out)
{
    Quad pixel = across[0] * *(const Quad *) sums;
#pragma GCC unroll 3
    for (gsize tap = 1; tap < N_TAPS; tap++)
        pixel += across[tap] * *(const Quad *) (sums + tap * n_channels);
    *(Quad *) out = pixel;
}

/* The points of one row of a cell: the first tap of each, and its phases. */
typedef struct {
    int left[CELL], top[CELL];
    int x_phase[CELL], y_phase[CELL];
} Run;

DP_INLINE void
place_run (Run *run, double complex start, double complex end)
{
    double x = creal (start) + FARTHEST, step_x = creal (end - start) / CELL;
    double y = cimag (start) + FARTHEST, step_y = cimag (end - start) / CELL;

#pragma omp simd
    for (int i = 0; i < CELL; i++) {
        int fixed_x = (int) ((x + i * step_x) * N_PHASES);
        int fixed_y = (int) ((y + i * step_y) * N_PHASES);
        run->left[i] = (fixed_x >> PHASE_BITS) - FARTHEST - 1;
        run->top[i] = (fixed_y >> PHASE_BITS) - FARTHEST - 1;
        run->x_phase[i] = fixed_x & (N_PHASES - 1);
        run->y_phase[i] = fixed_y & (N_PHASES - 1);
    }
}

/* Moves a run by whole periods, so that it starts inside. */
DP_INLINE void
wrap_run (Run *run, const DpSamples *from)
{
    int across = bring_inside (run->left[0], from->width, DP_BEYOND_REPEAT) - run->left[0];
    int down = bring_inside (run->top[0], from->height, DP_BEYOND_REPEAT) - run->top[0];
#pragma omp simd
    for (int i = 0; i < CELL; i++) {
        run->left[i] += across;
        run->top[i] += down;
    }
}

DP_INLINE gboolean
is_inside (const DpSamples *from, int left, int top)
{
    return left >= 0 && top >= 0 && left + N_TAPS <= from->width && top + N_TAPS <= from->height;
}

/* Interpolates points @first to @end - 1, whose taps are all inside. All are summed down before any
 * is summed across, since a load that spans two fresh stores has to wait for them. */
DP_INLINE void
weigh_inside (const DpSamples *from, gboolean is_float, gsize n_channels, const Quad *weights,
              const Run *run, int first, int end, float *out)
{
    gsize stride = from->width * n_channels;
    const void *data = from->data;
    float sums[CELL][N_LANES];

    for (int i = first; i < end; i++) {
        gsize at = run->top[i] * stride + run->left[i] * n_channels;
        if (is_float)
            out[i] = weigh ((const float *) data + at, stride, weights[run->x_phase[i]],
                            weights[run->y_phase[i]]);
        else
            weigh_down ((const guint8 *) data + at, stride, n_channels,
                        (const float *) &weights[run->y_phase[i]], sums[i]);
    }
    for (int i = first; i < end && !is_float; i++)
        weigh_across (sums[i], n_channels, (const float *) &weights[run->x_phase[i]],
                      out + i * n_channels);
}

/* Interpolates one row of a cell, which runs from the point @start towards @end. */
DP_INLINE void
warp_run (const DpSamples *from, gboolean is_float, gsize n_channels, const DpWarp *warp,
          const Quad *weights, double complex start, double complex end, float *out)
{
    Run run;

    place_run (&run, start, end);
    if (warp->beyond == DP_BEYOND_REPEAT)
        wrap_run (&run, from);
    if (is_inside (from, run.left[0], run.top[0]) &&
        is_inside (from, run.left[CELL - 1], run.top[CELL - 1])) {
        weigh_inside (from, is_float, n_channels, weights, &run, 0, CELL, out);
        return;
    }
    for (int i = 0; i < CELL; i++) {
        if (warp->beyond == DP_BEYOND_REPEAT) {
            run.left[i] = bring_inside (run.left[i], from->width, warp->beyond);
            run.top[i] = bring_inside (run.top[i], from->height, warp->beyond);
        }
        if (is_inside (from, run.left[i], run.top[i]))
            weigh_inside (from, is_float, n_channels, weights, &run, i, i + 1, out);
        else
            weigh_at_edge (from, warp, run.left[i], run.top[i], weights[run.x_phase[i]],
                           weights[run.y_phase[i]], out + i * n_channels);
    }
}

DP_INLINE void
pick_run (const DpSamples *from, float fill, double complex start, double complex end, float *out)
{
    const guint8 *samples = from->data;
    float x = creal (start) + 1.5, step_x = creal (end - start) / CELL;
    float y = cimag (start) + 1.5, step_y = cimag (end - start) / CELL;
    int offsets[CELL], width = from->width, height = from->height;

#pragma omp simd
    for (int i = 0; i < CELL; i++) {
        int column = (int) (x + i * step_x) - 1, row = (int) (y + i * step_y) - 1;
        int inside = (column >= 0) & (column < width) & (row >= 0) & (row < height);
        offsets[i] = (inside * row * width + inside * column) | (inside - 1);
    }
#pragma GCC unroll 8
    for (int i = 0; i < CELL; i++)
        out[i] = offsets[i] < 0 ? fill : (float) samples[offsets[i]];
}

/* Tells whether a run lies so far to one side of the source that it shows only the fill. */
DP_INLINE gboolean
is_outside (const DpSamples *from, double complex start, double complex end)
{
    return MAX (creal (start), creal (end)) < -2 ||
           MIN (creal (start), creal (end)) > from->width + 1 ||
           MAX (cimag (start), cimag (end)) < -2 ||
           MIN (cimag (start), cimag (end)) > from->height + 1;
}

/* Makes row @y of @to, which lies between the rows of corners @above and @below. */
DP_CLONED static void
warp_row (const DpSamples *from, const DpSamples *to, const DpWarp *warp, int y,
          const double complex *above, const double complex *below, float *levels)
{
    const Quad *weights = get_cubic (warp->kernel == DP_WARP_ROBIDOUX);
    gsize length = (gsize) to->width * to->n_channels;
    double share = (double) (y % CELL) / CELL;
    double complex start = above[0] + share * (below[0] - above[0]);

    for (int i = 1; (i - 1) * CELL < to->width; i++) {
        double complex end = above[i] + share * (below[i] - above[i]);
        float *out = levels + (gsize) (i - 1) * CELL * to->n_channels;
        if (warp->kernel == DP_WARP_NEAREST)
            pick_run (from, warp->fill, start, end, out);
        else if (warp->beyond == DP_BEYOND_FILL && is_outside (from, start, end))
            for (int j = 0; j < CELL * to->n_channels; j++)
                out[j] = warp->fill;
        else if (from->is_float)
            warp_run (from, TRUE, 1, warp, weights, start, end, out);
        else if (from->n_channels == 3)
            warp_run (from, FALSE, 3, warp, weights, start, end, out);
        else
            warp_run (from, FALSE, from->n_channels, warp, weights, start, end, out);
        start = end;
    }
    if (to->is_float)
        memcpy ((float *) to->data + y * length, levels, length * sizeof *levels);
    else
        dp_round_to_bytes (levels, length, (guint8 *) to->data + y * length);
}

double complex
dp_map_affine (double complex point, gconstpointer affine)
{
    const DpAffine *map = affine;
    return creal (point) * map->across + cimag (point) * map->down + map->origin;
}

DpAffine
dp_affine_invert (const DpAffine *map)
{
    double complex a = map->across, b = map->down;
    double determinant = dp_cross (a, b);
    DpAffine inverse = {(cimag (b) - I * cimag (a)) / determinant,
                        (I * creal (a) - creal (b)) / determinant, 0};
    inverse.origin = -dp_map_affine (map->origin, &inverse);
    return inverse;
}

DpAffine
dp_affine_chain (const DpAffine *first, const DpAffine *second)
{
    DpAffine linear = {second->across, second->down, 0};
    return (DpAffine){dp_map_affine (first->across, &linear), dp_map_affine (first->down, &linear),
                      dp_map_affine (first->origin, second)};
}

double
dp_affine_stretch (const DpAffine *map)
{
    double plain = cabs (map->across - I * map->down),
           mirrored = cabs (map->across + I * map->down);
    return (plain + mirrored) / fabs (plain - mirrored);
}

static inline double
hold (double value)
{
    return fabs (value) < FARTHEST ? value : -FARTHEST;
}

void
dp_samples_warp (const DpSamples *from, const DpSamples *to, const DpWarp *warp)
{
    gsize n_corners = (to->width + CELL - 1) / CELL + 1;
    g_autofree double complex *corners = g_new (double complex, 2 * n_corners);
    g_autofree float *levels = g_new (float, n_corners *CELL * to->n_channels);

    for (int top = 0; top < to->height + CELL; top += CELL) {
        double complex *below = corners + n_corners * (top / CELL % 2);
        const double complex *above = corners + n_corners * (1 - top / CELL % 2);
        for (gsize i = 0; i < n_corners; i++) {
            double complex point = warp->mapping ((double) i * CELL + I * top, warp->data);
            below[i] = hold (creal (point)) + I * hold (cimag (point));
        }
        for (int y = MAX (top - CELL, 0); y < MIN (top, to->height); y++)
            warp_row (from, to, warp, y, above, below, levels);
    }
}

DpPlane *
dp_plane_warp (const DpPlane *plane, int width, int height, const DpWarp *warp)
{
    DpPlane *warped = dp_plane_new (width, height);
    DpSamples from = dp_plane_samples (plane), to = dp_plane_samples (warped);

    dp_samples_warp (&from, &to, warp);
    return warped;
}

DpArea
dp_area_map (const DpArea *area, DpMapping mapping, gconstpointer data, const DpArea *within)
{
    double last_x = within->left + within->width - 1, last_y = within->top + within->height - 1;
    double left = last_x, top = last_y, right = within->left, bottom = within->top;
    for (int corner = 0; corner < 4; corner++) {
        double complex point = mapping (area->left + (corner & 1 ? area->width - 1 : 0) +
                                            I * (area->top + (corner & 2 ? area->height - 1 : 0)),
                                        data);
        left = fmin (left, fmax (round (creal (point)), within->left));
        top = fmin (top, fmax (round (cimag (point)), within->top));
        right = fmax (right, fmin (round (creal (point)), last_x));
        bottom = fmax (bottom, fmin (round (cimag (point)), last_y));
    }
    return (DpArea){(int) left, (int) top, (int) (right - left) + 1, (int) (bottom - top) + 1};
}
