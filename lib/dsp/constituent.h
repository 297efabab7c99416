/* BCJR on one constituent of a turbo code: what the kernel `constituent` works on.
 *
 * A turbo decoder shuffles all that it knows twice an iteration, so here a probability is a byte,
 * its score, and four scores make a word, the first in the lowest bits. */
#pragma once

#include <glib.h>

/* A score counts eighths of an octave, from 0 for next to impossible. */
#define DP_SCORE_BEST 255
#define DP_SCORES_PER_NAT (8 / (float) G_LN2)
#define DP_SCORE_WORDS(n_scores) (((n_scores) + 3) / 4)

#define DP_CONSTITUENT_MAX_STATES 16
#define DP_CONSTITUENT_MAX_INPUTS 8

/* A label is twice the input plus a parity bit, and all even states have the same labels, as have
 * all odd ones. Each table is [state][input]. */
typedef struct {
    guint n_states, n_inputs; /* 2, 4 or 8 inputs */
    struct {
        guint8 next, label;            /* of the branch that leaves */
        guint8 previous, label_before; /* of the one that enters */
    } branches[DP_CONSTITUENT_MAX_STATES * DP_CONSTITUENT_MAX_INPUTS];
} DpConstituent;

/* DP_LANES windows of @length steps, side by side. The lane is the fastest index. */
typedef struct {
    const DpConstituent *trellis;
    gsize length;
    const guint32 *likelihoods; /* [step][word]: scores of the labels */
    const guint32 *priors;      /* [step][word]: scores of the inputs */
    guint32 *extrinsic;         /* the same */
    guint8 *decisions;          /* [step]: the likeliest label */
    float *alpha;               /* [state]: in, before the first step; out, after the last */
    float *beta;                /* [state]: in, after the last step; out, before the first */
    float *doubt;               /* gains the number of wrong decisions to be expected */
    float *scratch;             /* states and labels for length + 1 steps */
} DpConstituentBatch;
