/* Trellis-coded quantization (Sun, Yang, Liveris, Stankovic and Xiong, 2009).
 *
 * With r the shift register and the new bit as its lowest, a branch has the subset
 * 2 parity (r & h0) + parity (r & h1), whose points are that number plus 4Z. Paths start in state 0
 * and end anywhere. */
#pragma once

#include "dsp/trellis.h"

#define DP_TCQ_PERIOD 4
#define DP_TCQ_MIN_MEMORY 2
#define DP_TCQ_MAX_MEMORY 13

/* h0 has bits 0 and @memory set, and h1 has neither. */
typedef struct {
    guint memory; /* there are 2^memory states */
    guint h0, h1;
    double granular_gain_db; /* on a long block */
} DpTcqShape;

typedef struct {
    DpTcqShape shape;
    DpTrellis *trellis;  /* the input is the new bit, and the label the subset */
    guint8 *ring_labels; /* as DpTcqBatch wants them */
} DpTcq;

/* Returns the best known polynomials. */
const DpTcqShape *dp_tcq_shape (guint memory);
/* Returns the mean squared error on a block of @n dithered samples. */
double dp_tcq_mse (const DpTcqShape *shape, gsize n);

DpTcq *dp_tcq_new (const DpTcqShape *shape);
void dp_tcq_free (DpTcq *tcq);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTcq, dp_tcq_free)

/* Finds the point nearest to @target in the codebook moved by @shift wherever @bits has a 1.
 * @bits and @weights may be NULL. */
void dp_tcq_quantize (const DpTcq *tcq, gsize n, const guint8 *bits, float shift,
                      const float *target, const float *weights, float *point);
