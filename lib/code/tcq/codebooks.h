/* Two or four shifted copies of a TCQ codebook, between which an accumulator's output chooses.
 *
 * With four, each sample takes two bits of that output, and the earlier one is the low bit of the
 * codebook's number. Codebook 0 is not shifted. */
#pragma once

#include "code/tcq/detector.h"

typedef struct DpCodebooks DpCodebooks;

/* Borrows @tcq. @more_shifts are those of codebooks 2 and 3, or zeros. */
DpCodebooks *dp_codebooks_new (const DpTcq *tcq, float shift, const float more_shifts[2]);
void dp_codebooks_free (DpCodebooks *books);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodebooks, dp_codebooks_free)

/* Finds the point nearest to the @n samples of @target, for the accumulator's output @coded. */
void dp_codebooks_quantize (const DpCodebooks *books, gsize n, const guint8 *coded,
                            const float *target, const float *weights, float *point);
/* The shift that @coded gives to @sample. */
float dp_codebooks_shift (const DpCodebooks *books, const guint8 *coded, gsize sample);

/* As dp_tcq_detector_new, and freed likewise. */
DpDetector *dp_codebooks_detector_new (const DpCodebooks *books, gsize n, const float *received,
                                       const DpDecodeSettings *settings);
