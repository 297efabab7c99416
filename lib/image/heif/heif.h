/* HEIC and AVIF files. They share a container, and differ in the codec. */
#pragma once

#include "image/format.h"

#ifdef HEIF_SONAME
extern const DpFormatHandler dp_heic_handler, dp_avif_handler;
#define DP_HEIC_HANDLER (&dp_heic_handler)
#define DP_AVIF_HANDLER (&dp_avif_handler)
#else
#define DP_HEIC_HANDLER NULL
#define DP_AVIF_HANDLER NULL
#endif

DpImage *dp_heif_load (GBytes *file, const DpLoadOptions *options, GError **error);
GBytes *dp_heif_encode (const DpImage *image, GError **error);
void dp_heif_foretell (const DpImage *image, GPtrArray *notes);
