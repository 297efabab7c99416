/* Which attack lists a mark is tried for, and what the user is told if none passes. */
#pragma once

#include "embed/proof.h"
#include "embed/request.h"

/* Marks for the request's list, or else for the toughest preset that passes, and gives the @list
 * that was proven, which the caller frees.
 * Sentences for the user are added to @notes. @error is not NULL. */
DpProof *dp_lists_mark (const DpRequest *request, GBytes *message, char **list, GPtrArray *notes,
                        GError **error);
