/* The functions of libjxl, which is loaded on first use. */
#pragma once

#include "image/jxl/jxl.h"

#include <jxl/decode.h>
#include <jxl/encode.h>
#include <jxl/version.h>

/* clang-format off */
#define DP_JXL_FUNCTIONS(F, to) \
    F (to, JxlColorEncodingSetToSRGB) \
    F (to, JxlDecoderCreate) \
    F (to, JxlDecoderDestroy) \
    F (to, JxlDecoderFlushImage) \
    F (to, JxlDecoderGetBasicInfo) \
    F (to, JxlDecoderGetBoxType) \
    F (to, JxlDecoderGetColorAsEncodedProfile) \
    F (to, JxlDecoderGetColorAsICCProfile) \
    F (to, JxlDecoderGetExtraChannelInfo) \
    F (to, JxlDecoderGetICCProfileSize) \
    F (to, JxlDecoderProcessInput) \
    F (to, JxlDecoderReleaseBoxBuffer) \
    F (to, JxlDecoderSetBoxBuffer) \
    F (to, JxlDecoderSetDecompressBoxes) \
    F (to, JxlDecoderSetImageOutBuffer) \
    F (to, JxlDecoderSetInput) \
    F (to, JxlDecoderSetKeepOrientation) \
    F (to, JxlDecoderSubscribeEvents) \
    F (to, JxlDecoderVersion) \
    F (to, JxlEncoderAddBox) \
    F (to, JxlEncoderAddImageFrame) \
    F (to, JxlEncoderCloseInput) \
    F (to, JxlEncoderCreate) \
    F (to, JxlEncoderDestroy) \
    F (to, JxlEncoderFrameSettingsCreate) \
    F (to, JxlEncoderFrameSettingsSetOption) \
    F (to, JxlEncoderInitBasicInfo) \
    F (to, JxlEncoderProcessOutput) \
    F (to, JxlEncoderSetBasicInfo) \
    F (to, JxlEncoderSetColorEncoding) \
    F (to, JxlEncoderSetFrameDistance) \
    F (to, JxlEncoderSetFrameLossless) \
    F (to, JxlEncoderSetICCProfile) \
    F (to, JxlEncoderUseBoxes)
/* clang-format on */

typedef struct {
    DP_JXL_FUNCTIONS (DP_DECLARE_POINTER, )
} DpJxlFunctions;

extern DpJxlFunctions dp_jxl;

/* This is the content of a DP_RECORD_HEADER, for a file that names its colours and has no profile.
 * The profile beside it was made from these, for other formats. */
typedef struct {
    JxlColorEncoding colours;
    float intensity_target;
} DpJxlHeader;

static inline JxlPixelFormat
dp_jxl_pixel_format (const DpRaster *raster)
{
    return (JxlPixelFormat){raster->n_channels,
                            raster->depth == 8 ? JXL_TYPE_UINT8 : JXL_TYPE_UINT16,
                            JXL_NATIVE_ENDIAN, 0};
}
