/* Belief propagation between a graph and an inner detector, which knows the accumulator and the
 * channel. They exchange soft bits, P0 - P1, on the checks' sums. */
#pragma once

#include "code/code.h"
#include "code/graph/graph.h"

typedef struct DpDetector DpDetector;

struct DpDetector {
    /* Writes @extrinsic for @count checks from @first on. Both arrays cover the whole block. */
    void (*detect) (DpDetector *detector, gsize first, gsize count, const float *prior,
                    float *extrinsic);
    /* The span is 0 if detect takes only the whole block. Otherwise @first is a multiple of the
     * span, calls may run at once, and each may read priors up to a span beyond its own checks.
     * What one span learns then helps the next in the same iteration, which about halves their
     * number. */
    gsize span;
    /* If not NULL, this is called before each iteration, from 0 on, for work on the whole block. */
    void (*prepare) (DpDetector *detector, guint iteration);
};

typedef struct {
    guint max_iterations;
    guint patience; /* gives up after so many iterations without progress; 0 for never */
    /* A detector that knows little has its LLRs shrunk by this share, from 0 to 1. Much of a
     * quantizer's noise is its own error, which is not Gaussian; that makes them too large at low
     * rates, and heavy variables then grow sure of wrong bits. */
    double damping;
    /* If not NULL, this is called after each iteration with the LLR of each variable, and the last
     * one that came to it over each edge. */
    void (*observe) (const float *sums, const float *messages, gpointer observer);
    gpointer observer;
} DpIraLimits;

/* Returns whether the decoder settled on a codeword; @bits get its best guess either way. The
 * @settings give the threads, and may override the limit on iterations. */
gboolean dp_ira_decode (const DpGraph *graph, DpDetector *detector, const DpIraLimits *limits,
                        const DpDecodeSettings *settings, guint8 *bits, guint *iterations);
