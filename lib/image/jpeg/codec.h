/* Runs libjpeg, which leaves by longjmp and takes damage for a mere warning. The work is a
 * callback, which must keep whatever needs freeing in its @data. */
#pragma once

#include "dirtypaper.h"

#include <stdio.h>

#include <jpeglib.h>

/* The decoder has already read the header. To fail, the callback sets @error and returns. */
typedef void (*DpJpegRead) (j_decompress_ptr decoder, gpointer data, GError **error);
/* The encoder already has its destination. The callback ends with jpeg_finish_compress. */
typedef void (*DpJpegWrite) (j_compress_ptr encoder, gconstpointer data);

/* Damage to the scans sets @warning and is passed over. If @warning is NULL, it is an error. */
gboolean dp_jpeg_run_decoder (GBytes *file, DpJpegRead work, gpointer data, char **warning,
                              GError **error);
GBytes *dp_jpeg_run_encoder (DpJpegWrite work, gconstpointer data, GError **error);
