/* Finding the blocks of a native mark in a picture whose edges are not the marked one's. */
#pragma once

#include "extract/grid/cutout.h"
#include "extract/grid/reader.h"

/* Tries every phase of the blocks. With @shaved, the marked picture may have had more blocks than
 * fit in what is known. Returns whether it filled in the search's finding, and then sets @window to
 * the mark's whole blocks. The cutout has no moved lines. */
gboolean dp_native_read_shifted (DpGridReader *reader, const DpCutout *cutout, gboolean shaved,
                                 DpWindow *window);
