/* A picture's luma and chroma, as BT.601 planes of one size. */
#pragma once

#include "image/image.h"

typedef struct {
    DpPlane *luma, *cb, *cr; /* The chroma of grey is 0. */
} DpColours;

/* Gives the planes of @area, resized, and flattened onto white. Returns FALSE if the picture is
 * stored as grey, or there is no memory to decode its colours. */
gboolean dp_colours_init (DpColours *colours, const DpImage *image, const DpArea *area, int width,
                          int height);
void dp_colours_clear (DpColours *colours);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpColours, dp_colours_clear)
