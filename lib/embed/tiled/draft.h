/* A mark in the making: the codeword that is aimed at, and the values that are drawn for it. */
#pragma once

#include "embed/tiled/preview.h"

typedef struct {
    const DpPreview *preview;
    float *codeword;
    float *values;
    float *target; /* what the marked picture is to fold to, over the gain */
    double power;  /* their mean square, which is the mark's MSE before clipping and rounding */
} DpTileDraft;

/* Aims at @bits, from the preview's host. */
DpTileDraft *dp_tile_draft_new (const DpPreview *preview, const DpCode *code, const guint8 *bits,
                                double power);
void dp_tile_draft_free (DpTileDraft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTileDraft, dp_tile_draft_free)

/* Corrects the values, given the @marked luma that they led to, and brings them to @power. */
void dp_tile_draft_steer (DpTileDraft *draft, const DpPlane *marked, double power);

/* Gives the margin that the mark has in @luma, an upright copy of any size that has kept these
 * shares of the picture's width and height. */
double dp_tile_draft_margin_db (const DpTileDraft *draft, const DpPlane *luma, double kept_x,
                                double kept_y);
