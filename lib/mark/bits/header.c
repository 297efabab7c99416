#include "mark/bits/header.h"

#include "mark/envelope.h"

#define CODE_BITS 7
#define HEADER_BITS (4 + CODE_BITS + DP_SIZE_CLASS_BITS)
#define MEMORY 6

DpBitRun
dp_bits_header_run (guint length)
{
    return (DpBitRun){0, length, "bits header", length};
}

DpBinaryQuantizer *
dp_bits_header_code (guint length)
{
    return dp_binary_quantizer_new (dp_binary_shape (MEMORY), DP_BITS_HEADER_STEPS, length);
}

void
dp_bits_header_encode (const DpBitsHeader *header, const DpBinaryQuantizer *code, float *point)
{
    guint8 inputs[DP_BITS_HEADER_STEPS] = {0}, codeword[DP_BITS_LONGEST_HEADER];
    guint word =
        (header->version << CODE_BITS | header->code) << DP_SIZE_CLASS_BITS | header->size_class;

    for (guint i = 0; i < HEADER_BITS; i++)
        inputs[i] = word >> (HEADER_BITS - 1 - i) & 1;
    dp_binary_quantizer_encode (code, inputs, codeword);
    for (guint i = 0; i < header->length; i++)
        point[i] = codeword[i];
}

DpBitsHeader
dp_bits_header_unpack (const guint8 *inputs, guint length)
{
    guint word = 0;

    for (guint i = 0; i < HEADER_BITS; i++)
        word = word << 1 | inputs[i];
    return (DpBitsHeader){word >> (CODE_BITS + DP_SIZE_CLASS_BITS),
                          (word >> DP_SIZE_CLASS_BITS) % (1U << CODE_BITS),
                          word % (1U << DP_SIZE_CLASS_BITS), length};
}
