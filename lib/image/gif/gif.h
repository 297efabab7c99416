/* GIF files, which are only read. */
#pragma once

#include "image/format.h"

#ifdef GIF_SONAME
extern const DpFormatHandler dp_gif_handler;
#define DP_GIF_HANDLER (&dp_gif_handler)
#else
#define DP_GIF_HANDLER NULL
#endif
