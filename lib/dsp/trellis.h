/* Any time-invariant trellis, with Viterbi and BCJR on it.
 *
 * Each branch bears a label, and each step has a table with one metric for each label. Both
 * algorithms cut the block into segments, which start from no knowledge a warm-up ahead and run
 * side by side in the lanes of a vector. So memory does not grow with the block, and a warm-up as
 * long as the block makes them exact. */
#pragma once

#include <glib.h>

#define DP_ANY_STATE G_MAXUINT

typedef struct {
    guint16 from, to, label, input;
} DpBranch;

typedef struct {
    guint n_states, n_inputs, n_labels;
    DpBranch *leaving;  /* [state][input] */
    DpBranch *entering; /* n_inputs for each state */
    DpBranch *by_label; /* those of a label end at its label_ends */
    guint *label_ends;
    guint choice_bits, choice_words; /* how Viterbi packs one step's survivors */
} DpTrellis;

/* @next and @labels are [state][input]. As many branches must enter each state as leave it; they
 * may be parallel. At most 65536 states and labels, and 256 inputs. */
DpTrellis *dp_trellis_new (guint n_states, guint n_inputs, guint n_labels, const guint16 *next,
                           const guint16 *labels);
/* Builds the trellis of a shift register that takes each input in its lowest bit. Bit g of a label
 * is the parity of the register, new bit included, under generator g. */
DpTrellis *dp_trellis_new_convolutional (guint memory, const guint *generators, guint n_generators);
void dp_trellis_free (DpTrellis *trellis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTrellis, dp_trellis_free)

/* Memory that BCJR keeps from one run to the next. On a large trellis, fresh pages would take a
 * third of the time. It starts as zeros. */
typedef struct {
    float *floats;
    gsize size;
} DpWorkspace;

void dp_workspace_clear (DpWorkspace *workspace);

typedef struct {
    gsize n_steps;
    guint start_state;      /* or DP_ANY_STATE; the end is always free */
    gsize warmup;           /* in steps; 0 for one that suits the number of states */
    DpWorkspace *workspace; /* for BCJR; may be NULL */
} DpTrellisRun;

/* Writes the costs of @count steps from @first on, as [step][label]. */
typedef void (*DpCostFunc) (gsize first, gsize count, float *costs, gconstpointer data);

/* Finds the path of least cost. Either of @inputs and @labels may be NULL. */
void dp_trellis_viterbi (const DpTrellis *trellis, const DpTrellisRun *run, DpCostFunc get_costs,
                         gconstpointer data, guint8 *inputs, guint16 *labels);

/* @likelihoods and @extrinsic are [step][label], in the probability domain, and do not overlap. A
 * step's largest likelihood should be between 1e-15 and 1e15. A label's extrinsic value is the sum
 * of alpha times beta over its branches, in a scale that differs by step, and is at least 1e-30;
 * times its likelihood, that is its posterior. */
void dp_trellis_bcjr (const DpTrellis *trellis, const DpTrellisRun *run, const float *likelihoods,
                      float *extrinsic);
