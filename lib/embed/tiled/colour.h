/* The colour layer: the tile again, at twice the size, in Cb. The host is much weaker there, so it
 * helps most in a small cut-out, where the luma's host no longer cancels. */
#pragma once

#include "embed/job.h"
#include "embed/tiled/draft.h"

/* Tells whether the picture can hide enough colour to help. */
gboolean dp_colour_has_room (const DpJob *job);
/* Gives the change of Cb that repeats @draft where colour does not show, and costs at most @mse
 * over R, G and B. Returns NULL if there is too little room for it to help. */
DpPlane *dp_colour_draw (const DpJob *job, const DpTileDraft *draft, double mse);
