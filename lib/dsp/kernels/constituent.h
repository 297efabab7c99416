/* BCJR on scores; see dsp/constituent.h. */
#pragma once

#include "dsp/kernels/vec.h"

/* A score is 5 bits of a float's exponent and 3 of its fraction. That makes it a logarithm to
 * within 6%, which costs a turbo code nothing that can be measured. */
#define SCORE_SHIFT 20
#define BITS_OF_SCORE_0 (96U << 23)
/* This floor keeps a lane alive when its scores rule out every path. */
#define LEAST_STATE 1e-18F
#define LEAST_SUM 1e-36F
/* The compiler drops an addition to -0, but not one to 0. */
#define NO_TERMS vec_set (-0.0F)

typedef guint8 VecBytes __attribute__ ((vector_size (WIDTH), may_alias));

INLINE Vec
value_of_score (const VecBits *words, guint index)
{
    return (Vec) ((words[index / 4 * GROUPS] >> index % 4 * 8 & 0xFF) << SCORE_SHIFT |
                  BITS_OF_SCORE_0);
}

/* Gives the greatest of @values the best score. */
INLINE void
write_scores (const Vec *values, guint n, VecBits *words)
{
    VecBits packed[DP_SCORE_WORDS (DP_CONSTITUENT_MAX_INPUTS)] = {0};
    Vec most = values[0];

    UNROLLED
    for (guint i = 1; i < n; i++)
        most = vec_max (values[i], most);
    VecInt origin = (VecInt) most - (DP_SCORE_BEST << SCORE_SHIFT) - (1 << (SCORE_SHIFT - 1));

    UNROLLED
    for (guint i = 0; i < n; i++) {
        VecInt above = (VecInt) values[i] - origin;
        packed[i / 4] |= (VecBits) (above & (above > 0)) >> SCORE_SHIFT << i % 4 * 8;
    }
    UNROLLED
    for (guint i = 0; i < DP_SCORE_WORDS (n); i++)
        words[i * GROUPS] = packed[i];
}

/* Both directions scale a step by the @total of the step before, which keeps the division off the
 * path from one step to the next. They return the new total. */
INLINE Vec
step_forward (const DpConstituent *trellis, guint n_inputs, const Vec *gamma, const Vec *alpha,
              Vec total, Vec *next)
{
    Vec scale = 1 / total;

    total = vec_set (0);
    for (gsize s = 0, n_states = trellis->n_states; s < n_states; s++) {
        Vec terms[2] = {NO_TERMS, NO_TERMS};
        UNROLLED
        for (gsize i = 0; i < n_inputs; i++)
            terms[i % 2] += alpha[trellis->branches[s * n_inputs + i].previous] *
                            gamma[trellis->branches[s * n_inputs + i].label_before];
        total += next[s] = (terms[0] + terms[1]) * scale + LEAST_STATE;
    }
    return total;
}

/* Also sums alpha times beta over the branches of each label. */
INLINE Vec
step_backward (const DpConstituent *trellis, guint n_inputs, const Vec *gamma, const Vec *alpha,
               const Vec *beta, Vec total, Vec *earlier, Vec *by_label)
{
    Vec scale = 1 / total;

    total = vec_set (0);
    for (gsize odd = 0; odd < 2; odd++) {
        Vec own_gamma[DP_CONSTITUENT_MAX_INPUTS], sums[DP_CONSTITUENT_MAX_INPUTS];
        UNROLLED
        for (gsize i = 0; i < n_inputs; i++) {
            own_gamma[i] = gamma[trellis->branches[odd * n_inputs + i].label];
            sums[i] = vec_set (0);
        }
        for (gsize s = odd, n_states = trellis->n_states; s < n_states; s += 2) {
            Vec terms[2] = {NO_TERMS, NO_TERMS}, weight = alpha[s] * scale;
            UNROLLED
            for (gsize i = 0; i < n_inputs; i++) {
                Vec ahead = vec_held (beta[trellis->branches[s * n_inputs + i].next]);
                terms[i % 2] += ahead * own_gamma[i];
                sums[i] += weight * ahead;
            }
            total += earlier[s] = (terms[0] + terms[1]) * scale + LEAST_STATE;
        }
        UNROLLED
        for (gsize i = 0; i < n_inputs; i++)
            by_label[trellis->branches[odd * n_inputs + i].label] = sums[i];
    }
    return total;
}

/* Returns the chance that the decision is wrong. A posterior carries its label in its last bits. */
INLINE Vec
decide (const Vec *gamma, const Vec *by_label, guint n_labels, VecBytes *decision)
{
    Vec total = vec_set (LEAST_SUM), most = {0};

    UNROLLED
    for (guint label = 0; label < n_labels; label++) {
        VecBits bits = (VecBits) (gamma[label] * by_label[label]);
        Vec posterior = (Vec) ((bits & -n_labels) | label);
        total += posterior;
        most = vec_max (posterior, most);
    }
    *decision = __builtin_convertvector((VecBits) most & (n_labels - 1), VecBytes);
    return (total - most) / total;
}

INLINE void
run_forward (const DpConstituentBatch *batch, guint n_inputs, int group, Vec *alphas, Vec *gammas)
{
    const VecBits *likelihoods = (const VecBits *) batch->likelihoods + group;
    const VecBits *priors = (const VecBits *) batch->priors + group;
    gsize n_states = batch->trellis->n_states, n_labels = 2 * (gsize) n_inputs;
    Vec *ends = (Vec *) batch->alpha + group, total = {0};

    for (gsize s = 0; s < n_states; s++)
        total += alphas[s] = ends[s * GROUPS];
    for (gsize step = 0; step < batch->length; step++, alphas += n_states, gammas += n_labels) {
        UNROLLED
        for (guint label = 0; label < n_labels; label++)
            gammas[label] =
                value_of_score (likelihoods, label) * value_of_score (priors, label / 2);
        total = step_forward (batch->trellis, n_inputs, gammas, alphas, total, alphas + n_states);
        likelihoods += DP_SCORE_WORDS (n_labels) * GROUPS;
        priors += DP_SCORE_WORDS (n_labels / 2) * GROUPS;
    }
    for (gsize s = 0; s < n_states; s++)
        ends[s * GROUPS] = alphas[s];
}

INLINE void
run_backward (const DpConstituentBatch *batch, guint n_inputs, int group, const Vec *alphas,
              const Vec *gammas)
{
    gsize n_states = batch->trellis->n_states, n_labels = 2 * (gsize) n_inputs;
    Vec betas[2][DP_CONSTITUENT_MAX_STATES], by_label[2 * DP_CONSTITUENT_MAX_INPUTS];
    Vec *ends = (Vec *) batch->beta + group, total = {0}, doubt = {0};

    for (gsize s = 0; s < n_states; s++)
        total += betas[batch->length % 2][s] = ends[s * GROUPS];
    for (gsize step = batch->length; step-- > 0;) {
        const VecBits *likelihoods = (const VecBits *) batch->likelihoods +
                                     step * DP_SCORE_WORDS (n_labels) * GROUPS + group;
        const Vec *gamma = gammas + step * n_labels;
        Vec news[DP_CONSTITUENT_MAX_INPUTS];

        total = step_backward (batch->trellis, n_inputs, gamma, alphas + step * n_states,
                               betas[~step & 1], total, betas[step & 1], by_label);
        UNROLLED
        for (guint even = 0; even < n_labels; even += 2)
            news[even / 2] = value_of_score (likelihoods, even) * by_label[even] +
                             value_of_score (likelihoods, even + 1) * by_label[even + 1];
        write_scores (news, n_inputs,
                      (VecBits *) batch->extrinsic + step * DP_SCORE_WORDS (n_inputs) * GROUPS +
                          group);
        doubt += decide (gamma, by_label, n_labels,
                         (VecBytes *) batch->decisions + step * GROUPS + group);
    }
    for (gsize s = 0; s < n_states; s++)
        ends[s * GROUPS] = betas[0][s];
    ((Vec *) batch->doubt)[group] += doubt;
}

INLINE void
constituent_by (const DpConstituentBatch *batch, guint n_inputs)
{
    Vec *alphas = (Vec *) batch->scratch;
    Vec *gammas = alphas + (batch->length + 1) * batch->trellis->n_states;

    for (int group = 0; group < GROUPS; group++) {
        run_forward (batch, n_inputs, group, alphas, gammas);
        run_backward (batch, n_inputs, group, alphas, gammas);
    }
}

static void
constituent (const DpConstituentBatch *batch)
{
    if (batch->trellis->n_inputs == 2)
        constituent_by (batch, 2);
    else if (batch->trellis->n_inputs == 4)
        constituent_by (batch, 4);
    else
        constituent_by (batch, DP_CONSTITUENT_MAX_INPUTS);
}
