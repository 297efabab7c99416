/* Checks a finished mark against the survey's optional chains. A plan allows for them, but on
 * smooth pictures the probe foretells them badly. */
#pragma once

#include "embed/proof.h"
#include "embed/request.h"

/* Gives @list with the optional chains added that lose the mark of @proof. Returns NULL, with no
 * error, if none does, or if the request has no room for a stronger mark. */
char *dp_grid_add_failed_chains (const DpRequest *request, const char *list, const DpProof *proof,
                                 GError **error);
