/* Runs libjpeg, which leaves by longjmp and takes damage for a mere warning. The work is a
 * callback, which must keep whatever needs freeing in its @data. */
#pragma once

#include "dirtypaper.h"

#include <stdio.h>

#include <jpeglib.h>

/* The decoder has read the header. @work sets @error and returns to fail. */
typedef void (*DpJpegRead) (j_decompress_ptr decoder, gpointer data, GError **error);
/* The encoder has its destination; @work goes as far as jpeg_finish_compress. */
typedef void (*DpJpegWrite) (j_compress_ptr encoder, gconstpointer data);

/* With a @warning to set, damage to the scans is passed over; with NULL it is an error. */
gboolean dp_jpeg_run_decoder (GBytes *file, DpJpegRead work, gpointer data, char **warning,
                              GError **error);
GBytes *dp_jpeg_run_encoder (DpJpegWrite work, gconstpointer data, GError **error);
