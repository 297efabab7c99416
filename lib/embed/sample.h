/* Finds a large picture's capacity on a sample of it.
 *
 * A native mark spreads each bit over blocks from all over the picture. Where damage treats each
 * block by itself, capacity therefore grows with the area, and a mosaic shows it for a small share
 * of the work. The sizes are proven on the mosaic, whose shorter code is the weaker. */
#pragma once

#include "embed/request.h"

/* Gives a size of message that survives @list, or 0 if a sample cannot tell. @error is not NULL. */
gsize dp_sample_capacity (const DpRequest *request, const char *list, GError **error);
