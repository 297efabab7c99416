/* Iterative decoding of two equal convolutional codes in parallel, which take the same inputs in
 * two orders. Both start in state 0, and neither is terminated. */
#pragma once

#include "code/nested/checks.h"
#include "dsp/constituent.h"

typedef struct DpTurbo DpTurbo;

/* @check has a memory of at most 4, and sets a label's lowest bit from the 1 to 3 bits above it,
 * which are the input. */
void dp_turbo_constituent (DpConstituent *trellis, const DpCheck *check);

/* Makes a decoder for two such encoders. At step i the second takes the first's input order[i]. */
DpTurbo *dp_turbo_new (const DpCheck *check, const guint32 *order, gsize n_steps);
void dp_turbo_free (DpTurbo *turbo);

/* One encoder's side of the block, by its own steps. */
typedef struct {
    const guint8 *scores; /* [step][label], with a step's best near DP_SCORE_BEST. What is known of
                           * an input alone must go to one side only. */
    guint8 *labels;       /* [step]: the decisions */
} DpTurboSide;

/* Returns the score of a label that is so many @nats, from 0 up, less likely than the best. */
static inline guint8
dp_turbo_score (float nats)
{
    float loss = nats * DP_SCORES_PER_NAT + 0.5F;

    loss = loss < DP_SCORE_BEST ? loss : DP_SCORE_BEST; /* also if it is not a number */
    return DP_SCORE_BEST - (int) MAX (loss, 0);
}

/* Returns whether it settled on a codeword. It gives up early when it makes no more progress. */
gboolean dp_turbo_decode (const DpTurbo *turbo, const DpTurboSide sides[2], guint max_iterations,
                          guint *iterations);
