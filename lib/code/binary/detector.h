/* The inner decoder of the binary code: BCJR on the quantizer, and the accumulator behind the
 * interleaver. It gives soft bits on the accumulator's input. */
#pragma once

#include "code/binary/quantizer.h"
#include "code/code.h"
#include "code/graph/accumulator.h"

#define DP_NOT_SENT G_MAXUINT32

typedef struct {
    DpBinaryQuantizer *quantizer;
    gsize n, n_checks;
    gsize n_systematic; /* the first checks, which pass the accumulator by */
    guint32 *positions; /* of each check's bit, or DP_NOT_SENT */
    guint iterations_per_round;
} DpBinaryInner;

/* Borrows @inner. Free the detector with g_free. */
DpAccumulator *dp_binary_detector_new (const DpBinaryInner *inner, const float *received,
                                       const DpDecodeSettings *settings);
