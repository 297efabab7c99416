#include "mark/bits/header.h"

#include "code/binary/quantizer.h"
#include "mark/envelope.h"

#define CODE_BITS 7
#define HEADER_BITS (4 + CODE_BITS + DP_SIZE_CLASS_BITS)
#define MEMORY 6
#define N_STEPS 32 /* the header, then zeros */

/* By length, which doubles. */
static const struct {
    guint most_flips;
    double flip_rate; /* at which there are more once in a million times, at most */
} tiers[] = {{20, 0.045}, {65, 0.135}, {166, 0.225}, {384, 0.3}};

guint
dp_bits_header_length (double flip_rate)
{
    guint tier = 0;

    while (tier + 1 < G_N_ELEMENTS (tiers) && tiers[tier].flip_rate < flip_rate)
        tier++;
    return DP_BITS_SHORTEST_HEADER << tier;
}

static DpBitRun
run_of (guint length)
{
    return (DpBitRun){0, length, "bits header", length};
}

static void
encode (const DpBinaryQuantizer *code, guint word, guint length, float *point)
{
    guint8 inputs[N_STEPS] = {0}, codeword[DP_BITS_LONGEST_HEADER];

    for (guint i = 0; i < HEADER_BITS; i++)
        inputs[i] = word >> (HEADER_BITS - 1 - i) & 1;
    dp_binary_quantizer_encode (code, inputs, codeword);
    for (guint i = 0; i < length; i++)
        point[i] = codeword[i];
}

void
dp_bits_header_write (const DpBitsHeader *header, const DpBitSites *sites, guint8 *host)
{
    DpBitRun run = run_of (header->length);
    g_autoptr (DpBinaryQuantizer) code =
        dp_binary_quantizer_new (dp_binary_shape (MEMORY), N_STEPS, run.n);
    g_autofree float *samples = dp_bit_run_read (sites, &run, host);
    guint word =
        (header->version << CODE_BITS | header->code) << DP_SIZE_CLASS_BITS | header->size_class;
    float point[DP_BITS_LONGEST_HEADER];

    encode (code, word, run.n, point);
    dp_bit_run_write (sites, &run, samples, point, host);
}

gboolean
dp_bits_header_read (DpBitsHeader *header, const DpBitSites *sites, const guint8 *host)
{
    guint length = sites->header_length;
    DpBitRun run = run_of (length);
    g_autoptr (DpBinaryQuantizer) code =
        dp_binary_quantizer_new (dp_binary_shape (MEMORY), N_STEPS, length);
    g_autofree float *samples = dp_bit_run_read (sites, &run, host);
    float costs[DP_BITS_LONGEST_HEADER], point[DP_BITS_LONGEST_HEADER];
    guint8 inputs[N_STEPS];
    guint word = 0, n_flips = 0;

    for (guint i = 0; i < length; i++)
        costs[i] = 1 - 2 * samples[i];
    dp_binary_quantizer_search (code, costs, inputs);
    for (guint i = 0; i < HEADER_BITS; i++)
        word = word << 1 | inputs[i];
    encode (code, word, length, point);
    for (guint i = 0; i < length; i++)
        n_flips += point[i] != samples[i];

    *header = (DpBitsHeader){
        .version = word >> (CODE_BITS + DP_SIZE_CLASS_BITS),
        .code = (word >> DP_SIZE_CLASS_BITS) % (1U << CODE_BITS),
        .size_class = word % (1U << DP_SIZE_CLASS_BITS),
        .length = length,
    };
    return n_flips <= tiers[g_bit_storage (length / DP_BITS_SHORTEST_HEADER) - 1].most_flips;
}
