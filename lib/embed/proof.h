/* Proving a mark: its file is decoded, put through every chain, and searched blind. */
#pragma once

#include "embed/canvas.h"
#include "embed/writer.h"

typedef struct {
    GBytes *file;
    DpImage *image; /* what the file decodes to */
    double mse;     /* against the original */
    const char *layout, *scheme;
    double margin_db; /* after the worst chain; minus infinity if the message was lost */
} DpProof;

/* Writes the file and measures it. */
DpProof *dp_proof_new (const DpCanvas *host, const DpImage *marked, GError **error);
void dp_proof_free (DpProof *proof);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProof, dp_proof_free)

/* Runs the job's chains, and shows @writer what they left. FALSE if one could not be run. */
gboolean dp_proof_run (DpProof *proof, const DpJob *job, GBytes *message, const DpLayout *layout,
                       gpointer writer, GError **error);
