/* The blind search for a tiled mark. A finding's location is a DpTileLocation.
 *
 *   a lattice -> the class, orientation and shift of the pilots -> fold -> decode
 *   (no key)     (key)                                                     envelope
 *
 * Each step dismisses most of what reaches it. */
#pragma once

#include "extract/search.h"
#include "extract/tiled/location.h"

/* Looks for square tiles that fill most of the picture, or of an inset. */
gboolean dp_tile_search (DpSearch *search);
/* Looks for tiles that were stretched or bent, or that fill a part of the picture. */
gboolean dp_tile_search_bent (DpSearch *search);

/* Gives the least and the most outer radius of the long or the short classes' rings. */
void dp_tile_bound_outers (gboolean is_long, double *least, double *most);

/* What the two searches share. */
typedef struct {
    DpSearch *search;
    DpTilePattern **patterns;         /* for each class; NULL until it is needed */
    const DpRestoration *restoration; /* of the picture that is being read, or NULL */
} DpTileReader;

void dp_tile_reader_init (DpTileReader *reader, DpSearch *search);
void dp_tile_reader_clear (DpTileReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpTileReader, dp_tile_reader_clear)

const DpTilePattern *dp_tile_reader_pattern (const DpTileReader *reader, guint class_index);
/* Gives the class, among the long or the short ones, whose pilots show in @detail, and aligns @map
 * with them; or -1. A tile had @side samples on the rung where it was seen. */
int dp_tile_reader_identify (const DpTileReader *reader, gboolean is_long, const DpPlane *detail,
                             double side, DpTileMap *map);
/* Completes the finding of a mark with these @values that was read at @location, on whose area
 * @detail was taken. Returns whether the search is over. */
gboolean dp_tile_reader_finish (const DpTileReader *reader, const DpTileLocation *location,
                                const DpPlane *detail, const float *values);
