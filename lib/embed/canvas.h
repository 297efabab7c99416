/* A picture made ready to be marked under one key. Only its memo changes once it is made. */
#pragma once

#include "base/memo.h"
#include "base/progress.h"
#include "embed/options.h"
#include "extract/planes.h"
#include "image/paint/painter.h"

#include <pthread.h>

struct DpCanvas {
    DpImage *original;
    DpKey *key;
    gboolean has_own_key; /* Otherwise the key is the default, and was not looked for. */
    DpImage *image;       /* in the format to be written, with no mark under the key */
    DpPlane *opacity;
    double visible_share; /* of the pixels, by their opacity */
    double loss_mse;      /* of writing a lossy format */
    double spent_mse;     /* by that, by the change of format and by erasing */
    GPtrArray *notes;
    DpMemo *memo;               /* holds what writers work out that no message has a part in */
    pthread_mutex_t *searching; /* is held by dp_canvas_is_blank */
    gboolean is_reused;         /* It is worth keeping even planes of the picture's size. */
    gboolean is_sample;         /* It is a mosaic, on which only native marks mean anything. */
};

/* Makes a canvas that may still hold earlier marks. */
DpCanvas *dp_canvas_convert (const DpImage *image, const DpKey *key, const DpEmbedOptions *options,
                             GError **error);
/* Erases those under its key, as a part of the stage that @progress is in. One of them could be the
 * mark that a reader finds first, or the one that outlasts some damage. */
gboolean dp_canvas_erase (DpCanvas *canvas, guint n_threads, DpProgress *progress, GError **error);
/* Tells whether dp_canvas_erase would leave the canvas as it is. It takes a reference to its
 * @planes, and another thread may mark the canvas meanwhile. */
gboolean dp_canvas_is_blank (const DpCanvas *canvas, DpPlanes *planes, guint n_threads);
/* Waits for that, if it has begun. */
void dp_canvas_await_search (const DpCanvas *canvas);
/* Makes a canvas of mosaics of the @original and of the @blank picture of @whole. */
DpCanvas *dp_canvas_new_sample (const DpCanvas *whole, const DpImage *original,
                                const DpImage *blank);

/* These give the planes of its image, and the base for painters, which dp_canvas_make_room frees.
 */
DpPlanes *dp_canvas_get_planes (const DpCanvas *canvas);
const DpPainter *dp_canvas_get_painter (const DpCanvas *canvas);
/* Unless the canvas is reused, frees what is large and a proof does not need. */
void dp_canvas_make_room (const DpCanvas *canvas);
/* Gives the budget of @options, over all pixels, so it is less where some are clear. */
double dp_canvas_most_mse (const DpCanvas *canvas, const DpEmbedOptions *options);
/* Fails unless there is the memory to make one more mark on it. */
gboolean dp_canvas_check_memory (const DpCanvas *canvas, GError **error);
