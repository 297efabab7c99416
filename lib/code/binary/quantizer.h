/* A convolutional code as a quantizer of bits.
 *
 * The n positions of a block are dealt to the trellis's steps as evenly as can be: step t starts at
 * position t n / n_steps. A step's positions take the generators in turn, and start over if they
 * run out. So any rate below 1 is one code, punctured or repeated. The register starts at 0, takes
 * each input in its lowest bit, and ends anywhere. */
#pragma once

#include <glib.h>

#define DP_MAX_GENERATORS 8

typedef struct {
    guint memory;
    guint generators[DP_MAX_GENERATORS]; /* up to the first 0 */
} DpBinaryShape;

typedef struct DpBinaryQuantizer DpBinaryQuantizer;

/* Returns the built-in shape with that memory, or NULL. */
const DpBinaryShape *dp_binary_shape (guint memory);

DpBinaryQuantizer *dp_binary_quantizer_new (const DpBinaryShape *shape, gsize n_steps, gsize n);
void dp_binary_quantizer_free (DpBinaryQuantizer *quantizer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpBinaryQuantizer, dp_binary_quantizer_free)

/* Writes the codeword of one input for each step. */
void dp_binary_quantizer_encode (const DpBinaryQuantizer *quantizer, const guint8 *inputs,
                                 guint8 *codeword);
/* Finds the inputs of the cheapest codeword. @costs say how much more a 1 costs than a 0. */
void dp_binary_quantizer_search (const DpBinaryQuantizer *quantizer, const float *costs,
                                 guint8 *inputs);
/* Runs BCJR on soft bits, P0 - P1. No @prior may be beyond 0.9999 in magnitude. */
void dp_binary_quantizer_detect (const DpBinaryQuantizer *quantizer, const float *prior,
                                 float *extrinsic, guint n_threads);
