/* JPEG XL files. */
#pragma once

#include "image/format.h"

#ifdef JXL_SONAME
extern const DpFormatHandler dp_jxl_handler;
#define DP_JXL_HANDLER (&dp_jxl_handler)
#else
#define DP_JXL_HANDLER NULL
#endif

DpImage *dp_jxl_load (GBytes *file, const DpLoadOptions *options, GError **error);
GBytes *dp_jxl_encode (const DpImage *image, GError **error);
