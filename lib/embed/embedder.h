/* Trials of marks on one host against one attack list. Each teaches the layouts for the next. */
#pragma once

#include "embed/proof.h"

typedef struct DpEmbedder DpEmbedder;

/* @host must outlive it. */
DpEmbedder *dp_embedder_new (const DpCanvas *host, const char *list, GError **error);
void dp_embedder_free (DpEmbedder *embedder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpEmbedder, dp_embedder_free)

/* The union of the chains' DpHarm. */
guint dp_embedder_harm (const DpEmbedder *embedder);

/* A proven mark. NULL, with no error, if there is none. */
DpProof *dp_embedder_mark (DpEmbedder *embedder, GBytes *message, GError **error);

/* A size below @too_large that was proven with some margin to spare, or 0. */
gboolean dp_embedder_capacity (DpEmbedder *embedder, gsize too_large, gsize *bytes, GError **error);
