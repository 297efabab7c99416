/* One block sent through the real quantizer and the channel, with the real detector to read it. */
#pragma once

#include "code/tcq/codebooks.h"
#include "code/tcq/tcq-ira.h"

typedef struct {
    gsize n_samples;
    double snr_db;
    guint64 seed;
    guint n_threads;
    /* Evens out the noise's power between long stretches, so that a short block stands for an
     * endless block. */
    gboolean steady;
    const guint8 *sums; /* at the checks; NULL for random ones */
} DpTestBlockSettings;

typedef struct {
    gsize n_checks;
    guint n_threads;
    guint8 *sums;
    DpDetector *detector;
    DpTcq *tcq;
    DpCodebooks *books;
    float *received;
} DpTestBlock;

/* Probes of one seed and trellis share their noise, whatever their shifts. @code has its shape. */
DpTestBlock *dp_test_block_new (const DpTcqIraDesign *code, const DpTestBlockSettings *settings,
                                GError **error);
void dp_test_block_free (DpTestBlock *block);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTestBlock, dp_test_block_free)

/* Runs the detector once. Both arrays hold soft bits that are positive where they are right. */
void dp_test_block_detect (const DpTestBlock *block, const float *prior, float *extrinsic);

/* Quantizes @n uniform samples, and returns the mean squared error. The caller frees @point and
 * @errors, which are point - target. */
double dp_test_block_quantize (const DpTcq *tcq, gsize n, guint64 seed, float **point,
                               float **errors);
