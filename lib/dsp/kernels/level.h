/* Defines the table LEVEL, named LEVEL_NAME, of kernels on vectors of WIDTH floats. */
#pragma once

#include "dsp/kernels/constituent.h"
#include "dsp/kernels/nodes.h"
#include "dsp/kernels/shuffled.h"
#include "dsp/kernels/tcq-four.h"
#include "dsp/kernels/tcq.h"
#include "dsp/kernels/trellis.h"

const DpKernels LEVEL = {
    .name = LEVEL_NAME,
    .viterbi = viterbi,
    .bcjr = bcjr,
    .constituent = constituent,
    .tcq_by_segments = tcq_by_segments,
    .tcq_by_states = tcq_by_states,
    .tcq_four_by_segments = tcq_four_by_segments,
    .shuffled_iterate = shuffled_iterate,
    .shuffled_score = shuffled_score,
    .soft_from_llr = soft_from_llr,
    .llr_from_soft = llr_from_soft,
    .llr_from_quotient = llr_from_quotient,
};
