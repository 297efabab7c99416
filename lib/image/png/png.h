/* PNG files. libpng sees to the pixels; the other chunks are carried here, untouched. */
#pragma once

#include "image/internal.h"

DpImage *dp_png_load (GBytes *file, const DpLoadOptions *options, GError **error);
GBytes *dp_png_encode (const DpImage *image, GError **error);

/* Checks the chunks of @file, and returns a picture with its size and metadata but no pixels.
 * Chunks that depend on the colour type are fitted to pixels of at least 8 bits with no palette. */
DpImage *dp_png_read_chunks (GBytes *file, const DpLoadOptions *options, GError **error);
