/* Notices about the ending of an output's name. */
#pragma once

#include <dirtypaper.h>

/* Returns whether @path ends like the name of a picture, as in ".jpg". */
gboolean has_picture_ending (const char *path);
/* If @path has an ending that names no format, as after a slip of the finger, this tells the user
 * which format was written for a picture that came in @format. */
void note_unknown_ending (const char *path, DpFormat format);
