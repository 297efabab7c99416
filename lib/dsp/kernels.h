/* The inner loops of the codes, as one table for each level of processor.
 *
 * Every level is the source in kernels/ at another vector width. None orders a sum by its width, so
 * all give the same bits, but for one case: without a fused multiply-add, the TCQ detector of the
 * level "vector" rounds differently. DIRTYPAPER_CPU, set to a level's name, caps the level that
 * dp_kernels chooses.
 *
 * A batch is DP_LANES stretches of a block, worked on side by side. */
#pragma once

#include "dsp/constituent.h"
#include "dsp/trellis.h"

#define DP_LANES 16
/* The largest magnitude of a soft bit; as an LLR, about 15.2. */
#define DP_SOFT_LIMIT (1 - 0x1p-21F)

/* A batch on any trellis. Each lane has @warmup steps, then @length steps that give results, then,
 * for BCJR, @warmup more. */
typedef struct {
    const DpTrellis *trellis;
    gsize warmup, length;
    const float *metrics; /* [step][label][lane] */
    /* A lane is in @start_state before step start_at. -1 means that it does not hold the start of
     * the block, or that the start is free. */
    gssize start_at[DP_LANES];
    guint start_state;
    float *scratch;
} DpTrellisBatch;

/* The largest memory that the TCQ kernels take. */
#define DP_TCQ_KERNEL_BITS 13

/* One stretch, or DP_LANES consecutive ones, on the joint trellis of TCQ and an accumulator. The
 * arrays are plain. The inputs have a warm-up before the first stretch and after the last, and all
 * four arrays have DP_LANES floats to spare at the end. */
typedef struct {
    guint memory;
    const guint8 *labels; /* [step % memory][position]: see kernels/ring.h */
    float shift;
    float more_shifts[2]; /* zeros, or those of codebooks 2 and 3 */
    gsize warmup, length; /* of each stretch; both are multiples of @memory */
    const float *received;
    const float *precision; /* 1 / (2 variance) */
    const float *prior;     /* soft bits on the accumulator's input */
    float *extrinsic;       /* soft bits on it too, without the warm-ups */
    float *scratch;         /* dp_tcq_scratch_floats for each stretch */
} DpTcqBatch;

#define DP_SHUFFLED_STATES 8
#define DP_SHUFFLED_MAX_DEGREE 8

/* DP_LANES attempts at one whole block of a TCQ+IRA code that has DP_SHUFFLED_STATES states. The
 * three arrays that change lie on a cache line's boundary. */
typedef struct {
    gsize n_samples;
    guint checks_per_sample;              /* 1 for two codebooks, 2 for four */
    guint8 labels[DP_SHUFFLED_STATES];    /* of the branch into each state from the lower half */
    const guint32 *first_edge, *variable; /* the graph, which has no pilots */
    const float *likelihoods;             /* [sample][codebook][label], from 1e-6 to 1 */
    float step;                           /* a message moves this share of the way to its update */
    float *sums;                          /* [variable][lane]: its messages' LLRs, and any bias */
    float *messages;                      /* [edge][lane] */
    float *history; /* 2 DP_SHUFFLED_STATES for each check and lane, which start as ones */
} DpShuffledBatch;

typedef struct {
    const char *name;

    /* Writes the surviving branch into each state, as [step][word][lane] with 32 / choice_bits
     * states to a word, and the last path costs, as [state][lane]. Scratch: 2 states per lane. */
    void (*viterbi) (const DpTrellisBatch *batch, guint32 *choices, float *costs);
    /* Writes [step][label][lane]. Scratch: (length + 3) states per lane. */
    void (*bcjr) (const DpTrellisBatch *batch, float *extrinsic);
    void (*constituent) (const DpConstituentBatch *batch);
    /* Runs the TCQ detector with a stretch in each lane. */
    void (*tcq_by_segments) (const DpTcqBatch *batch);
    /* Runs it on one stretch with a state in each lane, which takes 32 states or more. */
    void (*tcq_by_states) (const DpTcqBatch *batch);
    /* Runs it on four codebooks, with two priors and two extrinsics for each sample. */
    void (*tcq_four_by_segments) (const DpTcqBatch *batch);
    /* Sweeps forward and back, and updates the sums and messages on the way. */
    void (*shuffled_iterate) (const DpShuffledBatch *batch);
    /* Writes for each lane the log-likelihood of the codeword that the signs of its sums spell. */
    void (*shuffled_score) (const DpShuffledBatch *batch, float *scores);

    /* These work on plain arrays of any length, in place if wanted. An LLR is ln (P0 / P1), and a
     * soft bit is P0 - P1, which is tanh (llr / 2). The first never gives 0, so that a factor can
     * be divided out of a product. */
    void (*soft_from_llr) (const float *llr, float *soft, gsize n);
    void (*llr_from_soft) (const float *soft, float *llr, gsize n);
    /* Writes the LLR of the soft bit @product / @factor. */
    void (*llr_from_quotient) (const float *product, const float *factor, float *llr, gsize n);
} DpKernels;

static inline gsize
dp_tcq_scratch_floats (const DpTcqBatch *batch)
{
    gsize trellis = (batch->length + 2 + batch->memory) << batch->memory;

    return trellis +
           (batch->more_shifts[0] > 0 ? 20 : 10) * (batch->length + 2 * batch->warmup + DP_LANES);
}

extern const DpKernels dp_kernels_c, dp_kernels_vector, dp_kernels_avx2, dp_kernels_avx512;

/* Lists the levels that this processor runs, from the reference up; NULL ends the list. */
const DpKernels *dp_kernels_level (guint index);
/* Returns the level named @cap, or the best if this processor has none of that name. */
const DpKernels *dp_kernels_up_to (const char *cap);
const DpKernels *dp_kernels (void);

/* Allocates floats on a cache line's boundary, as scratch must be. Free them with free. */
float *dp_floats_new (gsize n);

/* Makes this thread flush denormals, which are slow, and returns the mode to restore. */
guint64 dp_denormals_flush (void);
void dp_denormals_restore (guint64 mode);
