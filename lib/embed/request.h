/* One call's work on a canvas: what its options allow, and who follows it. */
#pragma once

#include "embed/canvas.h"

typedef struct {
    const DpCanvas *canvas;
    const DpEmbedOptions *options;
    DpProgress *progress;
    double most_mse;  /* against the original */
    double spare_mse; /* that, less what making the canvas took */
    /* Nobody knows what will happen to the picture. So a mark is as strong as stays unseen, and may
     * use colour; but where it would show, it keeps less margin. */
    gboolean is_open_ended;
} DpRequest;

/* It borrows its arguments. DP_ERROR_NO_ROOM if the canvas alone took all that may be spent. */
gboolean dp_request_init (DpRequest *request, const DpCanvas *canvas, const DpEmbedOptions *options,
                          DpProgress *progress, GError **error);

static inline gboolean
dp_request_allows_colour (const DpRequest *request)
{
    return request->is_open_ended && !request->options->luma_only;
}
