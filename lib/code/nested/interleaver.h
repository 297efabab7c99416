/* Interleavers for turbo codes. */
#pragma once

#include "base/stream.h"

/* Fills @order with a random permutation below @n in which items that are near each other come
 * from places far apart, and the last items do not come from the end.
 *
 * @classes, if not NULL, tell whose parity each step carries: 0 for the first encoder's, 1 for the
 * second's. Then order[i] is of the same class as i, and distance is counted in parity bits. */
void dp_interleaver_fill (DpStream *stream, const guint8 *classes, guint32 *order, gsize n);
