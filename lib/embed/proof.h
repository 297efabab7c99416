/* Proving a mark: its file is decoded, put through every chain, and searched blind. */
#pragma once

#include "embed/layer.h"

typedef struct {
    GBytes *file;
    DpImage *image; /* what the file decodes to */
    double mse;     /* against the original */
    gboolean has_colour;
    const char *layout_names[DP_N_LAYOUTS]; /* of the layers that were read, by their writers */
    const char *scheme;                     /* of the bottom layer */
    double margin_db; /* after the worst chain; minus infinity if the message was lost */
    char *worst_chain;
    gboolean is_partial; /* Some chains were not run, so the mark must not be used. */
} DpProof;

/* Writes the file and measures it. */
DpProof *dp_proof_new (const DpJob *job, const DpImage *marked, GError **error);
void dp_proof_free (DpProof *proof);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProof, dp_proof_free)

/* Runs the layer's chains and the blind reader, and sets its proven margin. Its writer observes
 * what each chain left, into @seen. Unless @needed_db is 0, it runs the quick chains first, and
 * skips the slow ones if those left less margin than that. Returns FALSE if a chain or a search
 * failed. */
gboolean dp_proof_run (DpProof *proof, DpLayer *layer, GBytes *message, double needed_db,
                       DpObservation *seen, GError **error);
