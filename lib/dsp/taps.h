/* The weights of a filter along one axis. */
#pragma once

#include "dsp/resample.h"

/* Output i is the sum of n_taps inputs from first[i] on. */
typedef struct {
    int n_in, n_out, n_taps;
    int *first;
    float *weights;
} DpTaps;

DpTaps dp_taps_for_resizing (int n_in, int n_out, DpFilter filter);
/* Resizes only @span of the input, which lies within it. */
DpTaps dp_taps_for_span (int n_in, int n_out, DpSpan span, DpFilter filter);
/* The Gaussian is cut off past @radius samples from its centre. */
DpTaps dp_taps_for_blurring (int n, double sigma, int radius);
void dp_taps_clear (DpTaps *taps);
