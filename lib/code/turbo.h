/* Iterative decoding of two trellis codes in parallel, which take the same inputs in two orders.
 * Both start in state 0, and neither is terminated. */
#pragma once

#include "dsp/trellis.h"

typedef struct {
    const DpTrellis *trellis; /* 2, 4 or 8 inputs; a label is twice the input plus a parity bit */
    gsize n_steps;
    const guint32 *order; /* at step i the second encoder takes the first's input order[i] */
    guint max_iterations, n_threads;
} DpTurbo;

/* One encoder's side of the block, by its own steps. */
typedef struct {
    const float *likelihoods; /* [step][label], with a step's greatest near 1. What is known of an
                               * input alone must go to one side only. */
    gsize warmup;             /* as in DpTrellisRun; sparse parity needs a long one */
    guint8 *labels;           /* [step]: the decisions */
} DpTurboSide;

/* Returns whether it settled on a codeword. It gives up early when it makes no more progress. */
gboolean dp_turbo_decode (const DpTurbo *turbo, const DpTurboSide sides[2], guint *iterations);
