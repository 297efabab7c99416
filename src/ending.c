#include "ending.h"

#include "kit/console.h"
#include "picture.h"

#include <string.h>

gboolean
has_picture_ending (const char *path)
{
    DpFormat format;
    return !picture_choose_format (NULL, path, &format, NULL) || format != DP_FORMAT_SAME;
}

void
note_unknown_ending (const char *path, DpFormat format)
{
    g_autofree char *name = g_path_get_basename (path);
    const char *ending = strrchr (name, '.');
    if (ending && ending > name && !has_picture_ending (path))
        note ("%s: \"%s\" names no picture format, so this file is %s. Rename it, or choose with "
              "--format.",
              path, ending, dp_format_get_name (format));
}
