/* Proving a mark: its file is decoded, put through every chain, and searched blind. */
#pragma once

#include "embed/writer.h"

typedef struct {
    GBytes *file;
    DpImage *image; /* what the file decodes to */
    double mse;     /* against the original */
    const char *layout_name, *scheme;
    double margin_db;            /* after the worst chain; minus infinity if the message was lost */
    DpObservation *observations; /* for each chain */
} DpProof;

/* Writes the file and measures it. */
DpProof *dp_proof_new (const DpJob *job, const DpImage *marked, GError **error);
void dp_proof_free (DpProof *proof);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProof, dp_proof_free)

/* Runs the job's chains and the blind reader, and lets the @writer of @layout observe what they
 * left. Unless @needed_db is 0, it may skip chains once one has left less margin than that. Returns
 * FALSE if a chain or a search failed. */
gboolean dp_proof_run (DpProof *proof, const DpJob *job, GBytes *message, DpLayout layout,
                       gconstpointer writer, double needed_db, GError **error);
