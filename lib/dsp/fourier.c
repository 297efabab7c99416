/* The DCT goes through FFTW's complex transform (Makhoul, 1980), two lines at a time, because that
 * is vectorised and its REDFT10 is not. */
#include "dsp/fourier.h"

#include <fftw3.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

/* Lines transformed together, so that the transposed results fill whole cache lines. */
#define BATCH 16

typedef struct {
    int n;
    fftwf_plan plan;
    fftwf_complex *in, *out;
    float *cosines, *sines; /* of pi k / 2n, times the orthonormal scale */
} LineTransform;

/* FFTW's own lock also guards against the host program's plans, but its OpenMP build has none. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

void
dp_fourier_lock (void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once (&once, fftwf_make_planner_thread_safe);
    pthread_mutex_lock (&planner_lock);
}

void
dp_fourier_unlock (void)
{
    pthread_mutex_unlock (&planner_lock);
}

gpointer
dp_fourier_alloc (gsize n)
{
    gpointer values = fftwf_alloc_complex (MAX (n, 1));
    if (!values)
        g_error ("failed to allocate %" G_GSIZE_FORMAT " bytes", n * sizeof (fftwf_complex));
    return values;
}

int
dp_fourier_size (int n)
{
    for (int size = (MAX (n, 1) + 3) / 4 * 4;; size += 4) {
        int rest = size;
        for (int factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return size;
    }
}

static void
line_transform_init (LineTransform *line, int n, int direction)
{
    *line = (LineTransform){.n = n, .in = dp_fourier_alloc (n), .out = dp_fourier_alloc (n)};
    dp_fourier_lock ();
    line->plan = fftwf_plan_dft_1d (n, line->in, line->out, direction, FFTW_ESTIMATE);
    dp_fourier_unlock ();
    line->cosines = g_new0 (float, n);
    line->sines = g_new0 (float, n);
    for (int k = 0; k < n; k++) {
        double scale = sqrt ((k ? 2.0 : 1.0) / n), angle = G_PI * k / (2.0 * n);
        line->cosines[k] = (float) (scale * cos (angle));
        line->sines[k] = (float) (scale * sin (angle));
    }
}

static void
line_transform_clear (LineTransform *line)
{
    dp_fourier_lock ();
    fftwf_destroy_plan (line->plan);
    dp_fourier_unlock ();
    fftwf_free (line->in);
    fftwf_free (line->out);
    g_free (line->cosines);
    g_free (line->sines);
}

/* In the complex transform, the even samples stand in rising order and the odd ones in falling. */
static inline int
folded (int i, int n)
{
    return i % 2 ? n - 1 - i / 2 : i / 2;
}

/* Writes the first @count coefficients of lines @a and @b, interleaved, with stride BATCH. */
static void
forward_pair (const LineTransform *line, const float *a, const float *b, int count, float *out)
{
    gsize n = line->n;
    float *in = (float *) line->in;
    const float *bins = (const float *) line->out, *cosines = line->cosines, *sines = line->sines;
    for (gsize i = 0; i < n / 2; i++) {
        in[2 * i] = a[2 * i];
        in[2 * i + 1] = b[2 * i];
        in[2 * (n - 1 - i)] = a[2 * i + 1];
        in[2 * (n - 1 - i) + 1] = b[2 * i + 1];
    }
    if (n % 2) {
        in[n - 1] = a[n - 1];
        in[n] = b[n - 1];
    }
    fftwf_execute (line->plan);
    for (gsize k = 0; k < (gsize) count; k++, out += BATCH) {
        const float *z = bins + 2 * k, *mirror = bins + 2 * (k ? n - k : 0);
        float c = 0.5F * cosines[k], s = 0.5F * sines[k];
        out[0] = c * (z[0] + mirror[0]) + s * (z[1] - mirror[1]);
        out[1] = c * (z[1] + mirror[1]) - s * (z[0] - mirror[0]);
    }
}

/* This is the transpose of forward_pair. It writes all n samples from @count coefficients. */
static void
inverse_pair (const LineTransform *line, const float *a, const float *b, int count, float *out)
{
    int n = line->n;
    memset (line->in, 0, n * sizeof *line->in);
    for (int k = 0; k < count; k++) {
        float *z = line->in[k], *mirror = line->in[k ? n - k : 0];
        float c = 0.5F * line->cosines[k], s = 0.5F * line->sines[k];
        z[0] += c * a[k] - s * b[k];
        z[1] += s * a[k] + c * b[k];
        mirror[0] += c * a[k] + s * b[k];
        mirror[1] += c * b[k] - s * a[k];
    }
    fftwf_execute (line->plan);
    for (int i = 0; i < n; i++, out += BATCH)
        memcpy (out, line->out[folded (i, n)], sizeof *line->out);
}

/* Transforms each row to @length values, and makes it a column of a plane @breadth wide. */
static DpPlane *
transform_rows (const DpPlane *plane, int direction, int length, int breadth)
{
    gboolean forward = direction == FFTW_FORWARD;
    int count = MIN (plane->width, length), n_rows = MIN (plane->height, breadth);
    DpPlane *result = dp_plane_new (breadth, length);
    g_autofree float *batch = g_new0 (float, (gsize) BATCH *length);
    LineTransform line;
    line_transform_init (&line, forward ? plane->width : length, direction);

    for (int first = 0; first < n_rows; first += BATCH) {
        int size = MIN (BATCH, n_rows - first);
        for (int i = 0; i < size; i += 2)
            (forward ? forward_pair : inverse_pair) (
                &line, dp_plane_row (plane, first + i),
                dp_plane_row (plane, first + MIN (i + 1, size - 1)), count, batch + i);
        /* A copy of a constant size is a few moves, where another is a slow string instruction. */
        for (int k = 0; k < length; k++)
            if (size == BATCH)
                memcpy (dp_plane_row (result, k) + first, batch + (gsize) k * BATCH,
                        BATCH * sizeof *batch);
            else
                memcpy (dp_plane_row (result, k) + first, batch + (gsize) k * BATCH,
                        size * sizeof *batch);
    }
    line_transform_clear (&line);
    return result;
}

DpPlane *
dp_plane_dct (const DpPlane *plane, int columns, int rows)
{
    g_autoptr (DpPlane) half = transform_rows (plane, FFTW_FORWARD, columns, plane->height);
    return transform_rows (half, FFTW_FORWARD, rows, columns);
}

DpPlane *
dp_plane_idct (const DpPlane *spectrum, int width, int height)
{
    g_autoptr (DpPlane) half = transform_rows (spectrum, FFTW_BACKWARD, width, spectrum->height);
    return transform_rows (half, FFTW_BACKWARD, height, width);
}
