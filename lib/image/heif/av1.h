/* The sequence header of AV1, which names a picture's colours where the file has no box for them.
 * libheif 1.15 uses those names, and does not pass them on. */
#pragma once

#include "image/box.h"

/* Fills in a DP_KIND_CICP from the content of an av1C box, if that has a copy of the header. */
gboolean dp_av1_read_cicp (DpBox config, guint8 *cicp);
