/* Nested turbo codes (Sun, Uppal, Liveris, Cheng, Stankovic and Xiong, 2008).
 *
 *   message --> coset of C1 --> z1 z2 .. --+--------------> C2 --------------> z0, share T
 *                  ^                       |
 *   target --> Viterbi on C1 + C2          +--> shuffle --> C2 --> unshuffle --> z0, the rest
 *
 * A symbol's label picks a point of a constellation that repeats without end. Its lowest bit z0 is
 * the parity of a turbo trellis-coded modulation, from the top or the bottom encoder. The other
 * bits are a word of the code C1 shifted so that its syndrome is the message, and the quantizer
 * spends its freedom on the choice of that word. The decoder knows only the turbo code, and takes
 * the syndrome of what it finds. */
#pragma once

#include "code/code.h"
#include "code/nested/checks.h"

#define DP_NESTED_MAX_SYMBOL_BITS 5
#define DP_NESTED_WHOLE_SHARE 10000

/* The search cannot know the bottom encoder's parity. This sets the cost of such a symbol. */
typedef enum {
    DP_NESTED_GUESS_TOP,     /* as if the parity were the top encoder's: plain TCQ/TTCM */
    DP_NESTED_GUESS_NEAREST, /* as if it were the better one: the paper's turbo-like TCQ */
    DP_NESTED_GUESS_MEAN,    /* the mean over both, which is what it costs in truth */
    DP_NESTED_NO_GUESS,      /* C1 leaves the bits of C2 alone, so the parity is known after all */
} DpNestedGuess;

typedef struct {
    guint symbol_samples; /* 1 for PAM, 2 for QAM */
    guint symbol_bits;    /* of the message */
    guint label_bits;
    DpCheck message_checks[DP_NESTED_MAX_SYMBOL_BITS]; /* C1 */
    DpCheck parity_check;                              /* C2 */
    guint top_share;                                   /* T, out of DP_NESTED_WHOLE_SHARE */
    DpNestedGuess guess;
    /* A longer block is made of equal, independent segments whose symbols take turns, which bounds
     * the decoder's memory. 0 for no limit. */
    gsize max_segment_symbols;
} DpNestedDesign;

/* Describes the code for @k bits, except for its mse and threshold. */
DpCodeInfo dp_nested_sizes (const DpNestedDesign *design, gsize k);

/* @info comes from dp_nested_sizes, with those two filled in. */
DpCode *dp_nested_new (const DpNestedDesign *design, const DpCodeInfo *info);
