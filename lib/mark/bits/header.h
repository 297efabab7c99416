/* The header: 20 bits in a convolutional code of one of four lengths. It has no checksum, since
 * bits that are no header lie far from every codeword. */
#pragma once

#include "code/binary/quantizer.h"
#include "mark/bits/sites.h"

#define DP_BITS_SHORTEST_HEADER 128
#define DP_BITS_LONGEST_HEADER 1024
/* The code's inputs are the header's bits, and then zeros. */
#define DP_BITS_HEADER_STEPS 32

typedef struct {
    guint version, code, size_class;
    guint length; /* in sites */
} DpBitsHeader;

DpBitRun dp_bits_header_run (guint length);
DpBinaryQuantizer *dp_bits_header_code (guint length);
void dp_bits_header_encode (const DpBitsHeader *header, const DpBinaryQuantizer *code,
                            float *point);
DpBitsHeader dp_bits_header_unpack (const guint8 *inputs, guint length);
