#include "extract/grid/equalizer.h"

#include "dsp/linear.h"

/* Sites whose frequencies are worked out at a time. */
#define CHUNK 1024

static void
weigh_sites (const DpEqualizer *equalizer, const DpProjection *projection, const float *values,
             float *weighed)
{
    float w[DP_N_TERMS];
    for (int term = 0; term < DP_N_TERMS; term++)
        w[term] = (float) equalizer->weights[term];
    for (gsize first = 0; first < projection->n_sites; first += CHUNK) {
        DpSquares squares[CHUNK];
        gsize n = MIN (CHUNK, projection->n_sites - first);
        dp_frame_squares (&projection->frame, projection->sites + first, n, squares);
#pragma omp simd
        for (gsize i = 0; i < n; i++) {
            float sum = squares[i].x + squares[i].y, difference = squares[i].x - squares[i].y;
            weighed[first + i] =
                values[first + i] * (w[DP_TERM_GAIN] + w[DP_TERM_SLANT] * difference +
                                     sum * (w[DP_TERM_ROLL_OFF] + w[DP_TERM_CURVE] * sum));
        }
    }
}

float *
dp_terms_read (const DpProjection *projection, DpView view)
{
    g_autofree float *values = dp_projection_gather (projection, view);
    g_autofree float *weighed = g_new (float, projection->n_sites);
    float *terms = g_new (float, DP_N_TERMS * projection->n_samples);
    for (int term = 0; term < DP_N_TERMS; term++) {
        DpEqualizer alone = {0};
        alone.weights[term] = 1;
        weigh_sites (&alone, projection, values, weighed);
        dp_projection_sum (projection, weighed, terms + term * projection->n_samples);
    }
    return terms;
}

void
dp_equalizer_apply (const DpEqualizer *equalizer, const float *terms, gsize n, float *samples)
{
    for (gsize i = 0; i < n; i++) {
        double sum = 0;
        for (int term = 0; term < DP_N_TERMS; term++)
            sum += equalizer->weights[term] * terms[term * n + i];
        samples[i] = (float) sum;
    }
}

void
dp_equalizer_read (const DpEqualizer *equalizer, const DpProjection *projection, DpView view,
                   float *samples)
{
    g_autofree float *values = dp_projection_gather (projection, view);
    weigh_sites (equalizer, projection, values, values);
    dp_projection_sum (projection, values, samples);
}

DpEqualizer
dp_equalizer_of_roll_off (double gain, double roll_off)
{
    return (DpEqualizer){{gain, gain * roll_off, 0, gain * roll_off * roll_off / 2}};
}

DpEqualizer
dp_equalizer_fit (const float *terms, const float *errors, gsize n, int n_terms,
                  const double *stiffness)
{
    double rows[DP_N_TERMS * (DP_N_TERMS + 1)] = {0};
    int stride = n_terms + 1;
    for (int a = 0; a < n_terms; a++) {
        double *row = rows + a * stride;
        for (int b = 0; b < n_terms; b++)
            row[b] = b < a ? rows[b * stride + a] : dp_dot (terms + a * n, terms + b * n, n);
        row[a] = row[a] * (1 + 1e-9) + (stiffness ? stiffness[a] : 0) + 1e-12;
        row[n_terms] = dp_dot (terms + a * n, errors, n);
    }
    dp_solve_normal (rows, n_terms);

    DpEqualizer change = {0};
    for (int a = 0; a < n_terms; a++)
        change.weights[a] = rows[a * stride + n_terms];
    return change;
}
