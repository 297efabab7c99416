/* Kyung and Wang's dirty-paper code for the binary symmetric channel.
 *
 *     message -> graph -> accumulator -> interleaver -> + <- the quantizer's nearest codeword
 *
 * Each of the two codewords looks like pure noise to the other's decoder. So some positions are
 * erased: they carry the quantizer's bit alone, which gives BCJR a start.
 *
 * As a DpCode its samples are 0 or 1. Squared error is then Hamming distance: the mse is the
 * weight, the share of bits changed, and the noise variance is the flip rate. It takes no noise
 * factors. */
#pragma once

#include "code/binary/quantizer.h"
#include "code/catalogue.h"
#include "code/graph/graph.h"

typedef struct {
    guint memory;     /* of a built-in shape */
    guint steps_ppm;  /* the quantizer's rate */
    guint erased_ppm; /* of the positions, evenly spaced */
    /* If set, as in the paper, the accumulator also has an unsent bit for each erased position. */
    gboolean punctured;
    guint circulant; /* 0, or the size of the circulants of a quasi-cyclic graph */
    DpGraphDesign graph;
    guint iterations_per_round; /* of belief propagation, between runs of BCJR */
    double weight;              /* on a long block */
    double flip_rate;           /* the highest that the usual block decodes at */
} DpBinaryDesign;

/* Returns the share @ppm of @n, rounded up. */
static inline gsize
dp_binary_share (gsize n, guint ppm)
{
    return ((guint64) n * ppm + 999999) / 1000000;
}

static inline gboolean
dp_binary_is_erased (gsize position, gsize n_erased, gsize n)
{
    return (guint64) position * n_erased % n < n_erased;
}

/* Returns the binary entropy function of @p, in bits. */
double dp_binary_entropy (double p);
/* Returns the probability, up to 1/2, that has this entropy. */
double dp_binary_chance (double entropy);

/* A quasi-cyclic code needs @k and its number of checks to be multiples of the circulant. */
DpCode *dp_binary_code_new (const DpBinaryDesign *design, gsize k, gsize n);

/* Returns the graph's coded bits for the message @bits, one for each of its @n_checks. */
guint8 *dp_binary_encode_checks (const DpCode *code, const guint8 *bits, gsize *n_checks);
/* Gets the soft bits on them after an iteration: from BCJR and the channel, and from the graph. */
typedef void (*DpBinaryObserve) (const float *evidence, const float *belief, gpointer observer);
/* Does dp_code_decode, and calls @observe unless that is NULL. */
gboolean dp_binary_decode (const DpCode *code, const float *received,
                           const DpDecodeSettings *settings, DpBinaryObserve observe,
                           gpointer observer, guint8 *bits, guint *iterations);

/* Builds the catalogue entries whose design is a DpBinaryDesign. */
DpCode *dp_binary_build (const DpCatalogueEntry *entry, gsize k, gsize n);
