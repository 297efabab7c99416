/* The header: 22 bits that say how to read the body, on a scalar lattice of their own.
 *
 *   96 pilots | 96 samples for one word of 11 bits | 96 for the other
 *
 * Sample i lies near step * (integer + dither[i] + bit[i] / 2), and a pilot's bit is 0. The step
 * is not sent: the reader finds it from the pilots, and with it any change of gain. The body's
 * scale is a ratio to that step. */
#pragma once

#include "code/family.h"
#include "mark/grid/projection.h"

#define DP_HEADER_PART 96
#define DP_HEADER_SAMPLES (3 * DP_HEADER_PART)
#define DP_HEADER_WORD_BITS 11
#define DP_HEADER_N_WORDS (1 << DP_HEADER_WORD_BITS)
#define DP_N_RATIOS 8

typedef struct {
    guint version; /* in a later one, the other fields may mean anything */
    guint family, size_class;
    guint band; /* in version 2, the tilt of a packed body; see packing.h */
    guint ratio;
} DpHeader;

/* A ratio is the header's step over an eighth of the body's period, which is near the root mean
 * square of the body's quantization error. */
extern const float dp_step_ratios[DP_N_RATIOS];

/* The words are sent in a (96, 11) linear code of distance 39. Bit i of a codeword is the parity of
 * the word and column i. */
extern const guint16 dp_header_columns[DP_HEADER_PART];

/* Counts the sites that the header takes, which is 0 if the frame is too small for it. */
gsize dp_header_count_sites (const DpFrame *frame);
DpProjection *dp_header_projection (const DpFrame *frame, const DpKey *key);

void dp_header_encode (const DpHeader *header, guint8 bits[DP_HEADER_SAMPLES]);
/* Gives the header that has these two words. */
DpHeader dp_header_unpack (guint32 low, guint32 high);
