#include "embed/canvas.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "embed/writer.h"
#include "extract/readers.h"

#include <math.h>

/* What marking takes at most: for each pixel, and for its working grids. */
#define BYTES_PER_PIXEL 40
#define WORKING_BYTES (96 << 20)

/* Unless a quality is asked for, a lossy format's own loss may take this share of the budget. */
#define LOSS_SHARE 0.25

#define LEAST_SIDE 16
#define MOST_ERASURES 6

static gboolean
check_size (const DpImage *image, GError **error)
{
    guint width = dp_image_get_width (image), height = dp_image_get_height (image);
    if (MIN (width, height) < LEAST_SIDE) {
        g_set_error (
            error, DP_ERROR, DP_ERROR_NO_ROOM,
            "a picture of %u by %u pixels is too small to hold any bytes; use a larger one", width,
            height);
        return FALSE;
    }
    return dp_memory_check (BYTES_PER_PIXEL * (guint64) width * height + WORKING_BYTES,
                            "mark the picture", error);
}

static void
search_layout (gsize index, gpointer data)
{
    DpSearch *searches = data;
    dp_search_layout (&searches[index], index);
}

/* Gives the canvas without one of its marks under the key, or NULL and no error if it has none. As
 * there is seldom one, all layouts are searched at once. */
static DpImage *
erase_old_mark (const DpCanvas *canvas, GError **error)
{
    DpSearch searches[DP_N_LAYOUTS];
    DpImage *erased = NULL;
    for (int i = 0; i < DP_N_LAYOUTS; i++)
        searches[i] =
            (DpSearch){canvas->planes, canvas->key, .n_threads = canvas->options->n_threads};
    dp_parallel_for (DP_N_LAYOUTS, canvas->options->n_threads, search_layout, searches);

    for (int i = 0; i < DP_N_LAYOUTS; i++) {
        if (!erased && !*error && searches[i].finding.message)
            erased = dp_writer_of (i)->erase (&searches[i], error);
        else if (!erased && !*error)
            *error = g_steal_pointer (&searches[i].error);
        dp_search_clear (&searches[i]);
    }
    return erased;
}

/* Another mark under the key could be the one that a reader finds first, or the one that outlasts
 * some damage. */
static gboolean
erase_old_marks (DpCanvas *canvas, GError **error)
{
    for (int round = 0; round < MOST_ERASURES; round++) {
        GError *failure = NULL;
        g_autoptr (DpImage) erased = erase_old_mark (canvas, &failure);
        if (failure)
            g_propagate_error (error, failure);
        if (!erased)
            return !failure;
        if (round == 0)
            g_ptr_array_add (canvas->notes, g_strdup ("an earlier mark under this key was erased"));
        dp_planes_free (canvas->planes);
        canvas->planes = dp_planes_new (erased);
    }
    g_set_error_literal (error, DP_ERROR, DP_ERROR_NO_ROOM,
                         "an earlier mark under this key cannot be erased; mark the original");
    return FALSE;
}

/* Returns the picture as it will be written, and sets @loss_mse to what writing will cost. */
static DpImage *
prepare (DpCanvas *canvas, double *loss_mse, GError **error)
{
    const DpEmbedOptions *options = canvas->options;
    g_autoptr (DpImage) prepared = dp_image_prepare (
        canvas->original, options->format, options->quality, options->strip, canvas->notes, error);
    if (!prepared)
        return NULL;
    canvas->most_mse = 255 * 255 * pow (10, -dp_embed_options_least_psnr_db (options) / 10) *
                       dp_image_visible_share (prepared);
    /* The binary scheme's bits outlast no loss at all. */
    double share = options->quality                          ? INFINITY
                   : g_str_equal (options->scheme, "binary") ? 0
                                                             : LOSS_SHARE;
    return dp_image_fit_quality (prepared, share * canvas->most_mse, loss_mse, error);
}

static gboolean
settle_budget (DpCanvas *canvas, double loss_mse, GError **error)
{
    const DpImage *image = canvas->original;
    const DpImage *prepared = dp_planes_image (canvas->planes);
    double spent = loss_mse + (prepared == image ? 0 : dp_image_mse (image, prepared));
    canvas->spare_mse = canvas->most_mse - spent;
    if (canvas->spare_mse > 0)
        return TRUE;

    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%.1f",
                     10 * log10 (255 * 255 * dp_image_visible_share (prepared) / spent));
    gboolean converted =
        loss_mse > 0 || dp_image_get_format (prepared) != dp_image_get_format (image);
    g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM, "0 bytes fit: %s alone leaves %s dB.\n%s",
                 converted ? "the change of format" : "erasing the earlier mark", number,
                 converted ? "Raise --quality, lower --psnr, or write a PNG."
                           : "Lower --psnr, or mark the original.");
    return FALSE;
}

DpCanvas *
dp_canvas_new (const DpImage *image, const DpKey *key, gboolean unused,
               const DpEmbedOptions *options, GError **error)
{
    if (!check_size (image, error))
        return NULL;
    g_autoptr (DpCanvas) canvas = g_new0 (DpCanvas, 1);
    canvas->original = image;
    canvas->key = key;
    canvas->options = options;
    canvas->notes = g_ptr_array_new_with_free_func (g_free);
    double loss_mse;
    g_autoptr (DpImage) prepared = prepare (canvas, &loss_mse, error);
    if (!prepared)
        return NULL;
    canvas->planes = dp_planes_new (prepared);
    canvas->opacity = dp_image_opacity (prepared);
    if ((!unused && !erase_old_marks (canvas, error)) || !settle_budget (canvas, loss_mse, error))
        return NULL;
    return g_steal_pointer (&canvas);
}

void
dp_canvas_free (DpCanvas *canvas)
{
    if (!canvas)
        return;
    dp_planes_free (canvas->planes);
    dp_plane_free (canvas->opacity);
    g_ptr_array_unref (canvas->notes);
    g_free (canvas);
}
