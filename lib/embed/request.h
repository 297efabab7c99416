/* One call's work on a canvas: what its options allow, and who follows it. */
#pragma once

#include "embed/canvas.h"

typedef struct {
    const DpCanvas *canvas;
    const DpEmbedOptions *options;
    DpProgress *progress;
    double most_mse;  /* against the original */
    double spare_mse; /* that, less what making the canvas took */
} DpRequest;

/* It borrows its arguments. DP_ERROR_NO_ROOM if the canvas alone took all that may be spent. */
gboolean dp_request_init (DpRequest *request, const DpCanvas *canvas, const DpEmbedOptions *options,
                          DpProgress *progress, GError **error);
