/* The steps of the attack language. */
#pragma once

#include "attack/chain.h"
#include "base/stream.h"
#include "image/internal.h"

typedef struct DpStep DpStep;

typedef enum {
    DP_TAKES_NOTHING,
    DP_TAKES_NUMBER,
    DP_TAKES_INTEGER,
    DP_TAKES_ODD,
    DP_TAKES_BACKGROUND,
    DP_TAKES_MEDIUM,
} DpArgument;

/* What the camera is pointed at. */
typedef enum {
    DP_MEDIUM_SCREEN,
    DP_MEDIUM_PRINT,
} DpMedium;

/* A screen or a print shows at most this many pixels of a picture's longer side. */
#define DP_CAMERA_SHOWN_SIDE 1080

typedef struct {
    const char *name;
    DpHarm harm;
    DpArgument argument;
    /* One of these. Most steps need 8-bit pixels alone. */
    DpRaster *(*on_pixels) (const DpRaster *raster, const DpStep *step, GError **error);
    DpImage *(*on_image) (const DpImage *image, const DpStep *step, GError **error);
    double least, most;
    const char *meaning, *example; /* of the argument */
} DpStepType;

struct DpStep {
    const DpStepType *type;
    double value;
    DpFilter filter;
    gboolean names_filter;
    DpStream *stream; /* set while the step runs */
};

struct DpChain {
    char *text;
    GArray *steps; /* of DpStep, without those that are "none" */
    GPtrArray *step_texts;
};

DpImage *dp_step_jpeg (const DpImage *image, const DpStep *step, GError **error);
DpImage *dp_step_mozjpeg (const DpImage *image, const DpStep *step, GError **error);
DpImage *dp_step_bsc (const DpImage *image, const DpStep *step, GError **error);
DpImage *dp_step_camera (const DpImage *image, const DpStep *step, GError **error);
DpRaster *dp_step_webp (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_avif (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_noise (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_gain (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_gamma (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_contrast (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_hue (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_grey (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_invert (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_flatten (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_cover (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_blur (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_smooth (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_resize (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_fit (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_stretch (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_crop (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_cutout (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_mirror (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_rotate (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_roll (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_perspective (const DpRaster *raster, const DpStep *step, GError **error);
DpRaster *dp_step_paste (const DpRaster *raster, const DpStep *step, GError **error);

/* Takes each colour sample through @curve, and leaves alpha alone. */
DpRaster *dp_step_look_up (const DpRaster *raster, const guint8 curve[256], GError **error);

/* An empty raster like @source for a step's result, unless that size is absurd. */
DpRaster *dp_step_new_raster (const DpRaster *source, const DpStep *step, double width,
                              double height, GError **error);

/* Fills @to by mixing neighbouring pixels of @from. */
typedef void (*DpMixer) (const DpRaster *from, const DpRaster *to, const DpStep *step);
/* The result of @mixer at that size. Colours are weighted by alpha meanwhile, so that those of
 * clear pixels do not bleed. */
DpRaster *dp_step_mix (const DpRaster *raster, const DpStep *step, DpMixer mixer, double width,
                       double height, GError **error);
