#include "embed/canvas.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "embed/writer.h"
#include "extract/readers.h"
#include "mark/key.h"

#include <math.h>

/* What marking takes at most: for each pixel, and for its working grids. */
#define BYTES_PER_PIXEL 40
#define WORKING_BYTES (96 << 20)
/* Of that, a canvas holds at least this much. */
#define HELD_BYTES_PER_PIXEL 4

/* Unless a quality is asked for, a lossy format's own loss may take this share of the budget. */
#define LOSS_SHARE 0.25

#define LEAST_SIDE 16
#define MOST_ERASURES 24
#define PLANES "planes"
#define PAINTER "base for painters"

static gboolean
check_size (const DpImage *image, GError **error)
{
    guint width = dp_image_get_width (image), height = dp_image_get_height (image);
    if (MIN (width, height) < LEAST_SIDE) {
        g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM,
                     "a picture of %u by %u pixels is too small to hold any bytes.", width, height);
        dp_error_detail (error, (DpErrorDetails){.remedies = DP_REMEDY_LARGER_PICTURE});
        return FALSE;
    }
    return dp_memory_check (BYTES_PER_PIXEL * (guint64) width * height + WORKING_BYTES,
                            "mark the picture", error);
}

static gpointer
make_planes (gconstpointer image, G_GNUC_UNUSED GError **error)
{
    return dp_planes_new (image);
}

DpPlanes *
dp_canvas_get_planes (const DpCanvas *canvas)
{
    static const DpMemoType type = {make_planes, (GDestroyNotify) dp_planes_free};
    return (DpPlanes *) dp_memo_get (canvas->memo, &type, canvas->image, NULL, PLANES);
}

static gpointer
make_painter (gconstpointer image, G_GNUC_UNUSED GError **error)
{
    return dp_painter_new_base (image);
}

const DpPainter *
dp_canvas_get_painter (const DpCanvas *canvas)
{
    static const DpMemoType type = {make_painter, (GDestroyNotify) dp_painter_free};
    return dp_memo_get (canvas->memo, &type, canvas->image, NULL, PAINTER);
}

void
dp_canvas_make_room (const DpCanvas *canvas)
{
    if (canvas->is_reused)
        return;
    dp_memo_forget (canvas->memo, PLANES);
    dp_memo_forget (canvas->memo, PAINTER);
}

/* The searches for an earlier mark. As there is seldom one, all layouts are searched at once. */
typedef struct {
    DpSearch searches[DP_N_LAYOUTS];
} Inspection;

/* The slowest search starts first. */
static void
search_layout (gsize index, gpointer data)
{
    Inspection *inspection = data;
    DpLayout layout = DP_N_LAYOUTS - 1 - index;
    dp_search_layout (&inspection->searches[layout], layout);
}

/* Gives the first search that found a mark or failed, or NULL. */
static DpSearch *
inspect (Inspection *inspection, DpPlanes *planes, const DpKey *key, guint n_threads)
{
    DpSearch *searches = inspection->searches;
    for (int i = 0; i < DP_N_LAYOUTS; i++)
        searches[i] = (DpSearch){planes, key, n_threads, .effort = DP_EFFORT_FLAT};
    dp_parallel_for (DP_N_LAYOUTS, n_threads, search_layout, inspection);
    for (int i = 0; i < DP_N_LAYOUTS; i++)
        if (searches[i].finding.message || searches[i].error)
            return &searches[i];
    return NULL;
}

static void
inspection_clear (Inspection *inspection)
{
    for (int i = 0; i < DP_N_LAYOUTS; i++)
        dp_search_clear (&inspection->searches[i]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Inspection, inspection_clear)

gboolean
dp_canvas_is_blank (const DpCanvas *canvas, DpPlanes *planes, guint n_threads)
{
    Inspection inspection;
    pthread_mutex_lock (canvas->searching);
    gboolean is_blank = inspect (&inspection, planes, canvas->key, n_threads) == NULL;
    inspection_clear (&inspection);
    dp_planes_free (planes);
    pthread_mutex_unlock (canvas->searching);
    return is_blank;
}

void
dp_canvas_await_search (const DpCanvas *canvas)
{
    pthread_mutex_lock (canvas->searching);
    pthread_mutex_unlock (canvas->searching);
}

/* Gives the canvas without one of its marks under the key, or NULL and no error if it has none. */
static DpImage *
erase_old_mark (DpCanvas *canvas, guint n_threads, GError **error)
{
    g_auto (Inspection) inspection;
    DpSearch *search = inspect (&inspection, dp_canvas_get_planes (canvas), canvas->key, n_threads);
    if (search && search->finding.message)
        return dp_writer_of (search->finding.layout)->erase (search, error);
    if (search)
        g_propagate_error (error, g_steal_pointer (&search->error));
    return NULL;
}

/* Gives the canvas a new @image, which it takes, and forgets what was known of the last. */
static void
set_image (DpCanvas *canvas, DpImage *image)
{
    dp_memo_free (canvas->memo);
    canvas->memo = dp_memo_new ();
    dp_image_free (canvas->image);
    canvas->image = image;
    canvas->spent_mse =
        canvas->loss_mse + (image == canvas->original ? 0 : dp_image_mse (canvas->original, image));
}

gboolean
dp_canvas_erase (DpCanvas *canvas, guint n_threads, DpProgress *progress, GError **error)
{
    for (int round = 0; round < MOST_ERASURES; round++) {
        if (!dp_progress_advance (progress, 0.4 / (round + 1), error))
            return FALSE;
        GError *failure = NULL;
        DpImage *erased = erase_old_mark (canvas, n_threads, &failure);
        if (failure)
            g_propagate_error (error, failure);
        if (!erased)
            return !failure;
        if (round == 0)
            g_ptr_array_add (canvas->notes, g_strdup ("an earlier mark under this key was erased"));
        set_image (canvas, erased);
    }
    g_set_error_literal (error, DP_ERROR, DP_ERROR_NO_ROOM,
                         "an earlier mark under this key cannot be erased.");
    dp_error_detail (error, (DpErrorDetails){.remedies = DP_REMEDY_UNMARKED_PICTURE});
    return FALSE;
}

/* Gives the canvas its picture as it will be written, and finds what writing will cost. */
static gboolean
convert (DpCanvas *canvas, const DpEmbedOptions *options, GError **error)
{
    g_autoptr (DpImage) prepared = dp_image_prepare (
        canvas->original, options->format, options->quality, options->strip, canvas->notes, error);
    if (!prepared)
        return FALSE;
    canvas->visible_share = dp_image_visible_share (prepared);
    /* The binary scheme's bits outlast no loss at all. */
    double share = options->quality                          ? INFINITY
                   : g_str_equal (options->scheme, "binary") ? 0
                                                             : LOSS_SHARE;
    DpImage *image = dp_image_fit_quality (prepared, share * dp_canvas_most_mse (canvas, options),
                                           &canvas->loss_mse, error);
    if (!image)
        return FALSE;
    set_image (canvas, image);
    canvas->opacity = dp_image_opacity (image);
    return TRUE;
}

double
dp_canvas_most_mse (const DpCanvas *canvas, const DpEmbedOptions *options)
{
    return 255 * 255 * pow (10, -dp_embed_options_least_psnr_db (options) / 10) *
           canvas->visible_share;
}

static DpCanvas *
canvas_new (const DpImage *original, const DpKey *key)
{
    DpCanvas *canvas = g_new0 (DpCanvas, 1);
    canvas->original = dp_image_ref (original);
    canvas->key = key ? dp_key_copy (key) : dp_key_new_default ();
    canvas->has_own_key = key != NULL;
    canvas->searching = g_new (pthread_mutex_t, 1);
    pthread_mutex_init (canvas->searching, NULL);
    canvas->notes = g_ptr_array_new_with_free_func (g_free);
    return canvas;
}

DpCanvas *
dp_canvas_convert (const DpImage *image, const DpKey *key, const DpEmbedOptions *options,
                   GError **error)
{
    if (!check_size (image, error))
        return NULL;
    g_autoptr (DpCanvas) canvas = canvas_new (image, key);
    return convert (canvas, options, error) ? g_steal_pointer (&canvas) : NULL;
}

DpCanvas *
dp_canvas_new (const DpImage *image, const DpKey *key, const DpEmbedOptions *options,
               GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    if (!dp_progress_begin (progress, "preparing", 1, error))
        return NULL;
    g_autoptr (DpCanvas) canvas = dp_canvas_convert (image, key, options, error);
    if (!canvas || (key && !dp_canvas_erase (canvas, options->n_threads, progress, error)) ||
        !dp_progress_finish (progress, error))
        return NULL;
    canvas->is_reused = TRUE;
    return g_steal_pointer (&canvas);
}

DpCanvas *
dp_canvas_new_sample (const DpCanvas *whole, const DpImage *original, const DpImage *blank)
{
    DpCanvas *canvas = canvas_new (original, whole->key);
    canvas->opacity = dp_image_opacity (blank);
    canvas->visible_share = dp_image_visible_share (blank);
    canvas->loss_mse = whole->loss_mse;
    set_image (canvas, dp_image_ref (blank));
    canvas->is_reused = canvas->is_sample = TRUE;
    return canvas;
}

gboolean
dp_canvas_check_memory (const DpCanvas *canvas, GError **error)
{
    guint64 area =
        (guint64) dp_image_get_width (canvas->image) * dp_image_get_height (canvas->image);
    return dp_memory_check ((BYTES_PER_PIXEL - HELD_BYTES_PER_PIXEL) * area + WORKING_BYTES,
                            "mark the picture", error);
}

void
dp_canvas_free (DpCanvas *canvas)
{
    if (!canvas)
        return;
    dp_memo_free (canvas->memo);
    dp_image_free (canvas->image);
    dp_plane_free (canvas->opacity);
    g_ptr_array_unref (canvas->notes);
    dp_key_free (canvas->key);
    pthread_mutex_destroy (canvas->searching);
    g_free (canvas->searching);
    dp_image_free (canvas->original);
    g_free (canvas);
}
