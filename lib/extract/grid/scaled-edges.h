/* Finding the edges of the picture that a scaled mark was made on, by the mark's own header. */
#pragma once

#include "extract/grid/cutout.h"
#include "extract/grid/reader.h"

/* Each returns whether it filled in the search's finding, and then sets @window. */

/* Looks for edges that lie some whole pixels outside what is known. */
gboolean dp_scaled_read_shaved (DpGridReader *reader, const DpCutout *cutout, DpWindow *window);
/* Looks for edges that lie near those of what is known, but between pixels. */
gboolean dp_scaled_read_blurred (DpGridReader *reader, const DpCutout *cutout, DpWindow *window);
