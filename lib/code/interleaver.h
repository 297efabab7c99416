/* Interleavers for turbo codes. */
#pragma once

#include "base/stream.h"

/* Fills @order with a random permutation below @n in which items that are near each other come
 * from places far apart, and the last items do not come from the end. If @classes (each 0 or 1) is
 * not NULL, order[i] is of the same class as i. */
void dp_interleaver_fill (DpStream *stream, const guint8 *classes, guint32 *order, gsize n);
