#include "mark/bits/body.h"

#include "mark/envelope.h"

/* Longer blocks gain little, and no longer fit a cache. */
#define MOST_BLOCK_BITS 65536

gboolean
dp_bits_body_init (DpBitsBody *body, const DpBitsHeader *header)
{
    *body = (DpBitsBody){
        .header = *header,
        .design = dp_binary_family_design (header->code),
        .size = dp_size_of_class (header->size_class),
    };
    if (!body->design || body->size < DP_BITS_LEAST_ENVELOPE)
        return FALSE;
    body->n_blocks = (8 * body->size - 1) / MOST_BLOCK_BITS + 1;
    body->k = (8 * body->size - 1) / body->n_blocks + 1;
    body->n = dp_binary_family_length (header->code, body->k);
    return TRUE;
}

gsize
dp_bits_body_count_sites (const DpBitsBody *body)
{
    return body->header.length + body->n_blocks * body->n;
}

gboolean
dp_bits_body_fits (const DpBitsBody *body, gsize n_host_bits)
{
    return dp_bits_body_count_sites (body) <= dp_bit_sites_count (n_host_bits);
}

double
dp_bits_body_threshold (const DpBitsBody *body)
{
    return dp_binary_family_threshold (body->header.code, body->k);
}

DpBitRun
dp_bits_body_run (const DpBitsBody *body, gsize block)
{
    return (DpBitRun){body->header.length + block * body->n, body->n, "bits body", block};
}
