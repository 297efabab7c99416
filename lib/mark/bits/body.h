/* The body: an envelope cut into equal blocks, which share one code. */
#pragma once

#include "code/binary/family.h"
#include "mark/bits/header.h"

#define DP_BITS_LEAST_ENVELOPE 16

typedef struct {
    DpBitsHeader header;
    const DpBinaryDesign *design;
    gsize size;     /* of the envelope, in bytes */
    gsize n_blocks; /* each of k bits in n sites */
    gsize k, n;
} DpBitsBody;

/* Returns FALSE if this version has no such code or size. */
gboolean dp_bits_body_init (DpBitsBody *body, const DpBitsHeader *header);
/* Counts the sites of the header and the body together. */
gsize dp_bits_body_count_sites (const DpBitsBody *body);
gboolean dp_bits_body_fits (const DpBitsBody *body, gsize n_host_bits);
/* Returns the flip rate at which about 1% of such bodies are lost. */
double dp_bits_body_threshold (const DpBitsBody *body);
DpBitRun dp_bits_body_run (const DpBitsBody *body, gsize block);
