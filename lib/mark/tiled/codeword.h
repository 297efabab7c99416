/* Between a tile's values, in the code's units, and the code. */
#pragma once

#include "mark/tiled/pattern.h"

/* The pilots, and then the codeword of @bits that is nearest to @values over @unit. */
float *dp_codeword_nearest (const DpTilePattern *pattern, const DpCode *code, const guint8 *bits,
                            const float *values, double unit);

/* Decodes @values over @unit into @bits, and returns whether the decoder settled. */
gboolean dp_codeword_decode (const DpTilePattern *pattern, const DpCode *code, const float *values,
                             double unit, guint8 *bits);

/* How much more noise @values, which were aimed at @codeword, would stand; negative if they have
 * too much. It does not depend on their scale, which the pilots give too roughly. */
double dp_codeword_margin_db (const DpTilePattern *pattern, const float *codeword,
                              const float *values);
