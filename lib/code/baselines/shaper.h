/* Sign-bit trellis shaping of 4-PAM, behind a doped accumulator (Erez and ten Brink, "A
 * close-to-capacity dirty paper coding scheme", 2005, figure 10).
 *
 *                        +- c1 -+- (+) -- 2 s1 + c2 -->  first sample, modulo 4
 *     u1 u2 u3 --> ACC --+      +- (+) -- 2 s2 + c3 -->  second sample
 *                        +- c2 c3   ^
 *                                   a rate-1/2 convolutional code, whose input is free
 *
 * A step takes three checks. The accumulator's first output is repeated into both sign bits, which
 * the quantizer then flips by whichever word of the convolutional code brings the samples nearest
 * to their target. Doping, which takes every other unsigned bit, sends u3 in place of c3; the
 * accumulator still adds it. */
#pragma once

#include "code/graph/route-detector.h"

#define DP_SHAPER_PERIOD 4
#define DP_SHAPER_CHECKS_PER_STEP 3

typedef struct {
    guint memory; /* 2, 4, 6 or 8 */
    guint g1, g2;
    double shaping_gain_db; /* on a long block */
} DpShapingCode;

typedef struct {
    gboolean doped;
    DpTrellis *quantizer; /* its label is the two sign flips, the first sample's the lower bit */
    DpTrellis *joint;     /* of the quantizer and the accumulator */
    DpRouteMap map;       /* for the detector */
} DpShaper;

const DpShapingCode *dp_shaping_code (guint memory);
/* Returns the mean squared error on a block of @n dithered samples. */
double dp_shaping_mse (const DpShapingCode *code, gsize n);

DpShaper *dp_shaper_new (const DpShapingCode *code, gboolean doped);
void dp_shaper_free (DpShaper *shaper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpShaper, dp_shaper_free)

/* Finds the point nearest to @target among those that bear the checks' @sums. @weights may be
 * NULL. */
void dp_shaper_quantize (const DpShaper *shaper, gsize n_steps, const guint8 *sums,
                         const float *target, const float *weights, float *point);
