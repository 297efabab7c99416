/* WebP files: read as input, and written only to see what that does to a picture. */
#pragma once

#include "image/format.h"

extern const DpFormatHandler dp_webp_handler;

/* Compresses the 8-bit @raster with loss and decodes it again, to the same channels. */
DpRaster *dp_webp_round_trip (const DpRaster *raster, int quality, GError **error);
