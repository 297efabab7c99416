/* The inner decoder of TCQ+IRA: BCJR on the joint trellis of the quantizer and the accumulator
 * whose output shifts its codebook. It gives soft bits on the accumulator's input. */
#pragma once

#include "code/graph/ira.h"
#include "code/tcq/tcq.h"
#include "dsp/kernels.h"

/* The accumulator's output chooses between two or four shifted copies of the codebook. @shifts[0]
 * is 0, and so are the last two if there are only two copies. With four, each sample takes two
 * bits of that output, and the earlier one is the low bit of the codebook's number. */
static inline guint
dp_checks_per_sample (const float shifts[4])
{
    return shifts[2] > 0 ? 2 : 1;
}

/* Returns the shift that the accumulator's output @coded gives to @sample. */
static inline float
dp_codebook_shift (const float shifts[4], const guint8 *coded, gsize sample)
{
    return shifts[shifts[2] > 0 ? coded[2 * sample] + 2 * coded[2 * sample + 1] : coded[sample]];
}

/* Borrows @tcq, the @n @received samples, and the settings' noise factors. */
DpDetector *dp_tcq_detector_new (const DpTcq *tcq, const float shifts[4], gsize n,
                                 const float *received, const DpDecodeSettings *settings);
/* Replaces dp_kernels, so that a benchmark can compare levels in one process. */
void dp_tcq_detector_set_kernels (DpDetector *detector, const DpKernels *kernels);
void dp_tcq_detector_free (DpDetector *detector);
