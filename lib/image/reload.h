/* Loads a file that the library has just written. */
#pragma once

#include "image/image.h"

/* As dp_image_new_from_data, with no limit on size. If it @needs_pixels and there is a thread for
 * it, a JPEG's colours are decoded beside its luma, rather than on first use. */
DpImage *dp_image_reload (GBytes *file, gboolean needs_pixels, guint n_threads, GError **error);
