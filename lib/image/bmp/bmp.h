/* Windows bitmaps, which are only read. */
#pragma once

#include "image/format.h"

extern const DpFormatHandler dp_bmp_handler;
