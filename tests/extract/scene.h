/* Seeded pictures for the tests of the tiled layout. */
#pragma once

#include "embed/support.h"
#include "extract/readers.h"

/* Luma like a photo's: detail at every scale, rough in some regions and smooth in others. */
DpPlane *make_photo (int width, int height, guint seed);
/* Dark words on white paper. */
DpPlane *make_page (int width, int height, guint seed);
/* A grey picture of @luma, which is freed. */
DpImage *take_picture (DpPlane *luma);

/* What the tiled layout alone finds. The caller clears the search. */
DpSearch search_tiles (const DpImage *image, const DpKey *key);
