/* One block sent through the real quantizer and the channel, with the real detector to read it. */
#pragma once

#include "design/tcq/plan.h"

typedef struct {
    gsize n_checks;
    guint n_threads;
    guint8 *sums;
    DpDetector *detector;
    DpTcq *tcq;
    float *received;
} DpTestBlock;

/* Sends the checks' @sums in @options' number of samples, at the SNR of @plan. If @sums is NULL
 * they are random, and the noise's power is evened out between long stretches, so that a short
 * block stands for an endless one. Blocks of one seed and trellis share their noise. */
DpTestBlock *dp_test_block_new (const DpTcqIraPlan *plan, const DpDesignOptions *options,
                                const guint8 *sums, GError **error);
void dp_test_block_free (DpTestBlock *block);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTestBlock, dp_test_block_free)

/* Runs the detector once. Both arrays hold soft bits that are positive where they are right. */
void dp_test_block_detect (const DpTestBlock *block, const float *prior, float *extrinsic);

/* Quantizes @n uniform samples, and returns the mean squared error. The caller frees @point and
 * @errors, which are point - target. */
double dp_test_block_quantize (const DpTcq *tcq, gsize n, guint64 seed, float **point,
                               float **errors);
