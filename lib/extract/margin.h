/* A margin is how many times more noise a mark would have stood, in dB. Planners, the proof and
 * readers all work it out here, and differ only in how they learn the channel. */
#pragma once

#include "code/code.h"

/* Margins are reported up to this, past which the noise is too small to measure. */
#define DP_MAX_MARGIN_DB 20.0

/* After the reader's equalizer, a sample is the host, plus transfer times the mark, plus noise. */
typedef struct {
    double transfer, noise_variance;
} DpChannel;

/* The noise of a binary channel is its flip rate. */
static inline double
dp_margin_db (double tolerance, double noise)
{
    return tolerance > 0 ? 10 * log10 (tolerance / (MAX (noise, 0) + 1e-12)) : -DP_MAX_MARGIN_DB;
}

/* Gives the variance of the noise that a code stands, in its own units, if the share @reach of the
 * way from the host to the codeword arrives. What is left of that way is noise too. */
static inline double
dp_code_tolerance (const DpCodeInfo *info, double reach)
{
    return (1 - dp_code_alpha (info) - pow (1 - reach, 2)) * info->mse;
}
