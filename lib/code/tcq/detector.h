/* The inner decoder of TCQ+IRA: BCJR on the joint trellis of the quantizer and the accumulator
 * whose output shifts its codebook. It gives soft bits on the accumulator's input. */
#pragma once

#include "code/code.h"
#include "code/graph/ira.h"
#include "code/tcq/tcq.h"
#include "dsp/kernels.h"

/* @more_shifts are those of codebooks 2 and 3, or zeros. */
static inline guint
dp_checks_per_sample (const float more_shifts[2])
{
    return more_shifts[0] > 0 ? 2 : 1;
}

/* Borrows @tcq, the @n @received samples, and the settings' noise factors. */
DpDetector *dp_tcq_detector_new (const DpTcq *tcq, float shift, gsize n, const float *received,
                                 const DpDecodeSettings *settings);
/* The same for two or four codebooks, as in codebooks.h. The first of the @shifts is 0. */
DpDetector *dp_tcq_detector_new_full (const DpTcq *tcq, const float shifts[4], gsize n,
                                      const float *received, const DpDecodeSettings *settings);
/* To compare levels in one process; the default is dp_kernels. */
void dp_tcq_detector_set_kernels (DpDetector *detector, const DpKernels *kernels);
void dp_tcq_detector_free (DpDetector *detector);
