/* The public side of marking a picture. */
#include "base/error.h"
#include "base/parallel.h"
#include "embed/embedder.h"
#include "embed/lists.h"
#include "embed/sample.h"

#include <math.h>

/* Making the canvas counts as this share of a call that also uses it. */
#define PREPARING_SHARE 0.15

struct DpMark {
    DpProof *proof;
    char *survives;
    const char *layers[DP_N_LAYOUTS + 2];
    GPtrArray *notes;
};

static gboolean
check_message (gsize size, GError **error)
{
    if (size > DP_MAX_MESSAGE_BYTES)
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT, "the message has %zu bytes; the limit is %d",
                     size, DP_MAX_MESSAGE_BYTES);
    return size <= DP_MAX_MESSAGE_BYTES;
}

static DpMark *
make_mark (const DpCanvas *canvas, const void *message, gsize size, const DpEmbedOptions *options,
           DpProgress *progress, GError **error)
{
    DpRequest request;
    if (!dp_request_init (&request, canvas, options, progress, error))
        return NULL;
    g_autoptr (DpMark) mark = g_new0 (DpMark, 1);
    mark->notes = g_ptr_array_new_with_free_func (g_free);
    for (guint i = 0; i < canvas->notes->len; i++)
        g_ptr_array_add (mark->notes, g_strdup (canvas->notes->pdata[i]));

    g_autoptr (GBytes) bytes = g_bytes_new_static (message, size);
    g_autoptr (GError) failure = NULL;
    mark->proof = dp_lists_mark (&request, bytes, &mark->survives, mark->notes, &failure);
    if (!mark->proof) {
        /* The caller may have cancelled at the last report, after which nothing asked. */
        if (dp_progress_advance (progress, 0, error))
            g_propagate_error (error, g_steal_pointer (&failure));
        return NULL;
    }
    const char **layer = mark->layers;
    for (int layout = DP_N_LAYOUTS; layout-- > 0;)
        if (mark->proof->layout_names[layout])
            *layer++ = mark->proof->layout_names[layout];
    *layer = mark->proof->has_colour ? "colour" : NULL;
    g_ptr_array_add (mark->notes, NULL);
    return g_steal_pointer (&mark);
}

/* Takes @mark, which may be NULL, and gives it back unless the caller cancels at the very end. */
static DpMark *
finish (DpMark *mark, DpProgress *progress, GError **error)
{
    if (mark && !dp_progress_finish (progress, error))
        g_clear_pointer (&mark, dp_mark_free);
    return mark;
}

/* Few pictures hold an earlier mark, and much of marking uses one thread. So a picture is marked as
 * if it had none, while it is searched. */
typedef struct {
    const DpCanvas *canvas;
    const void *message;
    gsize size;
    const DpEmbedOptions *options;
    DpProgress *progress;
    DpPlanes *planes;
    gboolean is_blank;
    DpMark *mark;
    GError *error;
} Speculation;

static void
speculate (gsize task, gpointer data)
{
    Speculation *work = data;
    if (task == 0) {
        guint n_threads = MAX (dp_count_workers (G_MAXUINT, work->options->n_threads) / 2, 1);
        work->is_blank = dp_canvas_is_blank (work->canvas, work->planes, n_threads);
        dp_progress_interrupt (work->progress, !work->is_blank);
    } else if (dp_progress_advance (work->progress, 0, &work->error)) {
        work->mark = make_mark (work->canvas, work->message, work->size, work->options,
                                work->progress, &work->error);
    }
}

DpMark *
dp_embed (const DpImage *image, const DpKey *key, const void *message, gsize size,
          const DpEmbedOptions *options, GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    if (!check_message (size, error) ||
        !dp_progress_begin (progress, "preparing", PREPARING_SHARE, error))
        return NULL;
    g_autoptr (DpCanvas) canvas = dp_canvas_convert (image, key, options, error);
    if (!canvas)
        return NULL;

    Speculation work = {canvas,  message,  size,
                        options, progress, .planes = dp_planes_ref (dp_canvas_get_planes (canvas))};
    dp_parallel_for (2, options->n_threads, speculate, &work);
    if (work.is_blank && work.error)
        g_propagate_error (error, work.error);
    if (work.is_blank)
        return finish (work.mark, progress, error);

    dp_mark_free (work.mark);
    g_clear_error (&work.error);
    dp_progress_interrupt (progress, FALSE);
    if (!dp_progress_begin (progress, "preparing", PREPARING_SHARE, error) ||
        !dp_canvas_erase (canvas, options->n_threads, progress, error))
        return NULL;
    return finish (make_mark (canvas, message, size, options, progress, error), progress, error);
}

DpMark *
dp_canvas_embed (const DpCanvas *canvas, const void *message, gsize size,
                 const DpEmbedOptions *options, GError **error)
{
    if (!canvas->has_own_key) {
        g_set_error_literal (error, DP_ERROR, DP_ERROR_INVALID,
                             "a canvas that was made with no key cannot be marked");
        return NULL;
    }
    if (!check_message (size, error) || !dp_canvas_check_memory (canvas, error))
        return NULL;
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    return finish (make_mark (canvas, message, size, options, progress, error), progress, error);
}

static gboolean
find_capacity (const DpCanvas *canvas, const DpEmbedOptions *options, DpProgress *progress,
               gsize *bytes, GError **error)
{
    DpRequest request;
    if (!dp_request_init (&request, canvas, options, progress, NULL))
        return dp_progress_finish (progress, error);
    GError *failure = NULL;
    const char *list = options->survive ? options->survive : "lossless";
    *bytes = dp_sample_capacity (&request, list, &failure);
    g_autoptr (DpEmbedder) embedder =
        *bytes || failure ? NULL : dp_embedder_new (&request, list, &failure);
    if (embedder)
        dp_embedder_capacity (embedder, DP_MAX_MESSAGE_BYTES + 1, bytes, &failure);
    if (!failure)
        return dp_progress_finish (progress, error);
    g_propagate_error (error, failure);
    return FALSE;
}

gboolean
dp_capacity (const DpImage *image, const DpEmbedOptions *options, gsize *bytes, GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    *bytes = 0;
    if (!dp_progress_begin (progress, "preparing", PREPARING_SHARE / 4, error))
        return FALSE;
    g_autoptr (GError) failure = NULL;
    g_autoptr (DpCanvas) canvas = dp_canvas_convert (image, NULL, options, &failure);
    if (canvas) {
        canvas->is_reused = TRUE;
        return find_capacity (canvas, options, progress, bytes, error);
    }
    if (g_error_matches (failure, DP_ERROR, DP_ERROR_NO_ROOM))
        return dp_progress_finish (progress, error);
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
}

gboolean
dp_canvas_capacity (const DpCanvas *canvas, const DpEmbedOptions *options, gsize *bytes,
                    GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    *bytes = 0;
    return dp_canvas_check_memory (canvas, error) &&
           find_capacity (canvas, options, progress, bytes, error);
}

void
dp_mark_free (DpMark *mark)
{
    if (!mark)
        return;
    dp_proof_free (mark->proof);
    g_free (mark->survives);
    g_ptr_array_unref (mark->notes);
    g_free (mark);
}

GBytes *
dp_mark_get_file (const DpMark *mark)
{
    return mark->proof->file;
}

const DpImage *
dp_mark_get_image (const DpMark *mark)
{
    return mark->proof->image;
}

double
dp_mark_get_psnr_db (const DpMark *mark)
{
    return 10 * log10 (255 * 255 * dp_image_visible_share (mark->proof->image) / mark->proof->mse);
}

const char *
dp_mark_get_scheme (const DpMark *mark)
{
    return mark->proof->scheme;
}

const char *
dp_mark_get_layout (const DpMark *mark)
{
    return mark->layers[0];
}

const char *const *
dp_mark_get_layers (const DpMark *mark)
{
    return mark->layers;
}

const char *
dp_mark_get_survives (const DpMark *mark)
{
    return mark->survives;
}

double
dp_mark_get_margin_db (const DpMark *mark)
{
    return mark->proof->margin_db;
}

const char *const *
dp_mark_get_notes (const DpMark *mark)
{
    return (const char *const *) mark->notes->pdata;
}
