/* Convolutional codes given by their parity checks.
 *
 * Each step has a label of a few bits, z0, z1 and so on. A check is the sum over j of h_j(D) z_j(D)
 * modulo 2, and its value at each step is a syndrome bit. */
#pragma once

#include "dsp/trellis.h"

#define DP_LABEL_BITS 8

typedef struct {
    guint8 taps[DP_LABEL_BITS]; /* h_j, with D^0 in the lowest bit */
    guint8 pivot; /* the bit that the check sets: its h has the term D^0 here, and is 0 in the
                     checks that are solved earlier */
} DpCheck;

/* Returns how many of a label's low bits @check takes in. */
static inline guint
dp_check_count_bits (const DpCheck *check)
{
    guint n_bits = DP_LABEL_BITS;

    while (check->taps[n_bits - 1] == 0)
        n_bits--;
    return n_bits;
}

/* Takes in @label, and returns the syndrome bit. @state starts at 0. */
static inline guint
dp_check_step (const DpCheck *check, guint8 *state, guint label)
{
    guint sum = *state;

#pragma GCC unroll 8
    for (guint j = 0; j < DP_LABEL_BITS; j++)
        sum ^= check->taps[j] & -(label >> j & 1);
    *state = sum >> 1;
    return sum & 1;
}

/* Takes in @label with its pivot, which was 0, set so as to give @syndrome; returns that label. */
static inline guint
dp_check_solve (const DpCheck *check, guint8 *state, guint label, guint syndrome)
{
    guint flip = dp_check_step (check, state, label) ^ syndrome;

    *state ^= (check->taps[check->pivot] >> 1) & -flip;
    return label | flip << check->pivot;
}

/* Builds the trellis of the labels of @n_bits that meet up to 8 @checks, solved in that order. The
 * bits that are no pivot make the input, in rising order. The trellis numbers only the labels that
 * occur; @alphabet, with room for 2^n_bits, gets those labels in rising order. */
DpTrellis *dp_checks_trellis (const DpCheck *checks, guint n_checks, guint n_bits,
                              guint8 *alphabet);
