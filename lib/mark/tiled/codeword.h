/* How a tile's values stand for a point of its code. */
#pragma once

#include "mark/tiled/pattern.h"

/* Gives the code's samples: @values past the pilots, over @unit, with the dither added. */
float *dp_tile_to_code (const DpTilePattern *pattern, const float *values, double unit);
/* Gives the pilots, and then the codeword of @bits that is nearest to @values over @unit. */
float *dp_codeword_nearest (const DpTilePattern *pattern, const DpCode *code, const guint8 *bits,
                            const float *values, double unit);
