/* Divides the chains of a list between tiles and a scaled layer over them. Tiles alone survive a
 * cut. But a scaled mark cancels its whole host, so it can have long waves and still be faint. */
#pragma once

#include "embed/layer.h"

/* Two attack lists, which the caller frees. Both are NULL if there is nothing to divide. */
typedef struct {
    char *tiled, *scaled;
} DpDivision;

/* Gives the scaled layer those chains of @tiles that shrink the picture too far for them. */
DpDivision dp_divide_by_scale (const DpLayer *tiles);
/* Gives it the chains that did worse in the last proof of @tiles than any that only tiles can
 * survive, and those of the layer @above, which may be NULL. */
DpDivision dp_divide_by_margin (const DpLayer *tiles, const DpLayer *above);
/* Gives it every chain that it can survive, those of @above, and the thumbnail that tiles of the
 * usual size would have survived. */
DpDivision dp_divide_fully (const DpLayer *tiles, const DpLayer *above);
