/* The colour layer of a tiled mark. It has too few tiles to be found by itself, so it is folded
 * where the luma's tiles say, and its values are added to theirs. */
#pragma once

#include "extract/lattice/autocorrelation.h"
#include "extract/planes.h"
#include "extract/tiled/flat.h"

/* The part of a picture that tiles are read from. */
typedef struct {
    const DpImage *image;
    DpArea area;
    const DpFlat *flat; /* NULL unless the area is straightened */
    /* One in which the lattice is clear enough to be fitted, or else NULL. */
    const DpAutocorrelation *autocorrelation;
} DpTileSource;

/* Gives what of the source's Cb its luma and Cr do not predict, at a size that suits the colour
 * tiles that go with the luma's @map. Returns NULL if the picture has no colour, or the class has
 * no such layer. */
DpPlane *dp_colour_plane (const DpTileSource *source, const DpTilePattern *pattern,
                          const DpTileMap *map);
/* Adds the colour layer's @values, as they were folded, to the calibrated @luma_values, each by how
 * clear it is. Returns FALSE, and leaves those as they were, if it has no mark to add. */
gboolean dp_colour_combine (const DpTilePattern *pattern, float *values, float *luma_values);
