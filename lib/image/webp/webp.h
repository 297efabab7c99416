/* WebP files: read as input, and written only to see what that does to a picture. */
#pragma once

#include "image/internal.h"

DpImage *dp_webp_load (GBytes *file, const DpLoadOptions *options, GError **error);
/* The 8-bit @raster after lossy compression and decoding, with the same channels. */
DpRaster *dp_webp_round_trip (const DpRaster *raster, int quality, GError **error);
