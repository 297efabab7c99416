/* The inner decoder of TCQ+IRA: BCJR on the joint trellis of the quantizer and the accumulator
 * whose output shifts its codebook. It gives soft bits on the accumulator's input. */
#pragma once

#include "code/code.h"
#include "code/ira.h"
#include "code/tcq.h"
#include "dsp/kernels.h"

/* Borrows @tcq, the @n @received samples, and the settings' noise factors. */
DpDetector *dp_tcq_detector_new (const DpTcq *tcq, float shift, gsize n, const float *received,
                                 const DpDecodeSettings *settings);
/* To compare levels in one process; the default is dp_kernels. */
void dp_tcq_detector_set_kernels (DpDetector *detector, const DpKernels *kernels);
void dp_tcq_detector_free (DpDetector *detector);
