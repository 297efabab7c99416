/* A picture as a string of host bits, for binary codes. The order is part of the format.
 *
 * Pixels: the lowest bit of each colour sample, pixel by pixel along the rows, leaving out pixels
 * that are wholly clear. A JPEG: the parities of the first DP_BITS_PER_BLOCK AC coefficients in
 * zigzag order, block by block along the rows of its first component. */
#pragma once

#include "base/stream.h"
#include "image/image.h"

#define DP_BITS_PER_BLOCK 9

/* Returns one byte, 0 or 1, for each host bit. */
GBytes *dp_image_read_bits (const DpImage *image, GError **error);
/* Returns the first @count bits, or all if there are fewer, and decodes no more than it must. */
GBytes *dp_image_read_first_bits (const DpImage *image, gsize count, GError **error);
/* Returns the picture and its metadata with the host bits set to @bits, as many as were read.
 * Each sample that differs moves by one, in the direction that changes luma least. */
DpImage *dp_image_write_bits (const DpImage *image, const guint8 *bits, GError **error);
/* Passes the picture through a binary symmetric channel: each host bit flips with @probability. */
DpImage *dp_image_flip_bits (const DpImage *image, double probability, DpStream *stream,
                             GError **error);
