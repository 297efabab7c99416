/* The functions of libtiff, which is loaded on first use, and its files in memory. */
#pragma once

#include "image/tiff/tiff.h"

#include <tiffio.h>

/* clang-format off */
#define DP_TIFF_FUNCTIONS(F, to) \
    F (to, TIFFCleanup) \
    F (to, TIFFClientOpenExt) \
    F (to, TIFFFlush) \
    F (to, TIFFGetField) \
    F (to, TIFFGetFieldDefaulted) \
    F (to, TIFFGetVersion) \
    F (to, TIFFIsCODECConfigured) \
    F (to, TIFFIsTiled) \
    F (to, TIFFOpenOptionsAlloc) \
    F (to, TIFFOpenOptionsFree) \
    F (to, TIFFOpenOptionsSetErrorHandlerExtR) \
    F (to, TIFFOpenOptionsSetMaxSingleMemAlloc) \
    F (to, TIFFOpenOptionsSetWarningHandlerExtR) \
    F (to, TIFFRGBAImageOK) \
    F (to, TIFFReadEncodedStrip) \
    F (to, TIFFReadEncodedTile) \
    F (to, TIFFReadRGBAImageOriented) \
    F (to, TIFFSetField) \
    F (to, TIFFWriteScanline)
/* clang-format on */

typedef struct {
    DP_TIFF_FUNCTIONS (DP_DECLARE_POINTER, )
} DpTiffFunctions;

extern DpTiffFunctions dp_libtiff;

typedef struct {
    DpBuffer *buffer; /* It is only read, unless the mode is for writing. */
    guint64 position;
    gboolean ran_out; /* libtiff asked for bytes past the end */
    char cause[200];  /* its first error */
    TIFF *tiff;
} DpTiffStream;

/* Sets the member tiff, unless it fails. @mode is as for TIFFOpen. */
gboolean dp_tiff_stream_open (DpTiffStream *stream, const char *mode);
void dp_tiff_stream_clear (DpTiffStream *stream);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpTiffStream, dp_tiff_stream_clear)
