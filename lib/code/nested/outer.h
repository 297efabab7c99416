/* Reed-Solomon codes around a dirty-paper code, which mend one in @words_per_error.
 *
 * A turbo code leaves a label's high bits to the distance between points. That is enough in
 * Gaussian noise, but in a picture a few clipped blocks give outliers that jump it. This is part of
 * the format: see dirtypaper-format-nested(5). */
#pragma once

#include "code/code.h"

/* The codes of pictures mend one word in so many, for 1% of the rate. */
#define DP_PICTURE_WORDS_PER_ERROR 200

/* Returns how many bits the inner code must carry for a message of @k. */
gsize dp_outer_count_bits (gsize k, guint words_per_error);

/* The new code owns @inner. */
DpCode *dp_outer_new (DpCode *inner, gsize k, guint words_per_error);
