/* A stand-in for the other photo that a picture is seen against. */
#pragma once

#include "base/stream.h"
#include "image/raster.h"

/* Paints all of the 8-bit @raster, and makes it opaque. */
void dp_backdrop_paint (const DpRaster *raster, DpStream *stream);
