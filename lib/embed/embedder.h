/* The embedder marks one canvas against one attack list. It alone decides the budget, the margin
 * and the retries, and it drives every layout's writer in the same way. */
#pragma once

#include "embed/attempt.h"

typedef struct DpEmbedder DpEmbedder;

/* @request must outlive it. */
DpEmbedder *dp_embedder_new (const DpRequest *request, const char *list, GError **error);
void dp_embedder_free (DpEmbedder *embedder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpEmbedder, dp_embedder_free)

/* Gives a proven mark, or NULL and no error if there is none. Here and below, @error is not NULL.
 */
DpProof *dp_embedder_mark (DpEmbedder *embedder, GBytes *message, GError **error);

/* After @message has failed, gives the chain that it does worst in, or NULL if that is not known.
 */
char *dp_embedder_blame (DpEmbedder *embedder, GBytes *message, GError **error);

/* Finds a size below @too_large that was proven with some margin to spare, or 0. */
gboolean dp_embedder_capacity (DpEmbedder *embedder, gsize too_large, gsize *bytes, GError **error);
