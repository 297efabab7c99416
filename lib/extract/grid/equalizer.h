/* Undoing a change of gain, and the roll-off of a resampler or a blur.
 *
 * With a site's squared frequencies x and y, its value is multiplied by a sum of the terms
 * 1, x + y, x - y and (x + y)^2. Samples are linear in the weights of those terms. */
#pragma once

#include "mark/grid/projection.h"

enum {
    DP_TERM_GAIN,
    DP_TERM_ROLL_OFF,
    DP_TERM_SLANT,
    DP_TERM_CURVE,
    DP_N_TERMS
};

typedef struct {
    double weights[DP_N_TERMS];
} DpEqualizer;

/* The projection's samples under each term alone, one term after another. Free with g_free. */
float *dp_terms_read (const DpProjection *projection, DpView view);
void dp_equalizer_apply (const DpEqualizer *equalizer, const float *terms, gsize n, float *samples);
/* The same as the two above, but quicker. */
void dp_equalizer_read (const DpEqualizer *equalizer, const DpProjection *projection, DpView view,
                        float *samples);

/* Multiplies by about @gain * exp (@roll_off * (x + y)). */
DpEqualizer dp_equalizer_of_roll_off (double gain, double roll_off);

/* The change in the first @n_terms weights that comes nearest to adding @errors to the samples.
 * @stiffness, if not NULL, is the price of each weight's square, in squared errors. */
DpEqualizer dp_equalizer_fit (const float *terms, const float *errors, gsize n, int n_terms,
                              const double *stiffness);
