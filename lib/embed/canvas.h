/* A picture made ready to be marked under one key. */
#pragma once

#include "embed/options.h"
#include "extract/planes.h"

typedef struct {
    const DpImage *original;
    const DpKey *key;
    const DpEmbedOptions *options;
    DpPlanes *planes; /* of the picture in the format to be written, with no mark under the key */
    DpPlane *opacity;
    double spare_mse; /* what the options allow, less what making the canvas took */
    double most_mse;  /* over all pixels, so it is less where some are clear */
    GPtrArray *notes;
} DpCanvas;

/* @image, @key and @options must outlive it. A key that is @unused is not looked for. */
DpCanvas *dp_canvas_new (const DpImage *image, const DpKey *key, gboolean unused,
                         const DpEmbedOptions *options, GError **error);
void dp_canvas_free (DpCanvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCanvas, dp_canvas_free)
