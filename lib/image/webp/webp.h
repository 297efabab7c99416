/* WebP files: read as input, and written only to see what that does to a picture. */
#pragma once

#include "image/format.h"

extern const DpFormatHandler dp_webp_handler;

/* The 8-bit @raster after lossy compression and decoding, with the same channels. */
DpRaster *dp_webp_round_trip (const DpRaster *raster, int quality, GError **error);
