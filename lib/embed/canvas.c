#include "embed/canvas.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "embed/writer.h"

#include <math.h>

/* What marking takes at most: for each pixel, and for its working grids. */
#define BYTES_PER_PIXEL 40
#define WORKING_BYTES (96 << 20)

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
    dp_layouts[index]->search (&searches[index]);
}

/* The canvas without one of its marks under the key. NULL, with no error, if it has none. As there
 * is seldom one, all layouts are searched at once. */
static DpImage *
erase_old_mark (DpCanvas *host, GError **error)
{
    DpSearch searches[DP_MOST_LAYOUTS];
    gsize n = 0, found = 0;
    for (; dp_layouts[n]; n++)
        searches[n] =
            (DpSearch){host->canvas, host->luma, host->key, .n_threads = host->options->n_threads};
    dp_parallel_for (n, host->options->n_threads, search_layout, searches);

    while (found < n && !searches[found].finding.message)
        found++;
    DpImage *erased = found < n ? dp_layouts[found]->erase (&searches[found], error) : NULL;
    for (gsize i = 0; i < n; i++) {
        if (found == n && !host->spectrum)
            host->spectrum = g_steal_pointer (&searches[i].spectrum);
        dp_search_end (&searches[i]);
        dp_finding_clear (&searches[i].finding);
    }
    return erased;
}

/* Another mark under the key could be the one that a reader finds first, or the one that outlasts
 * some damage. */
static gboolean
erase_old_marks (DpCanvas *host, GError **error)
{
    for (int round = 0; round < MOST_ERASURES; round++) {
        GError *failure = NULL;
        DpImage *erased = erase_old_mark (host, &failure);
        if (failure)
            g_propagate_error (error, failure);
        if (!erased)
            return !failure;
        if (round == 0)
            g_ptr_array_add (host->notes, g_strdup ("an earlier mark under this key was erased"));
        dp_image_free (host->canvas);
        dp_plane_free (host->luma);
        host->canvas = erased;
        host->luma = dp_image_luma (erased);
    }
    g_set_error_literal (error, DP_ERROR, DP_ERROR_NO_ROOM,
                         "an earlier mark under this key cannot be erased; mark the original");
    return FALSE;
}

static gboolean
settle_budget (DpCanvas *host, const DpImage *image, GError **error)
{
    double psnr_db = dp_embed_options_least_psnr_db (host->options);
    double spent = host->canvas == image ? 0 : dp_image_mse (image, host->canvas);
    host->most_mse = 255 * 255 * pow (10, -psnr_db / 10);
    host->spare_mse = host->most_mse - spent;
    if (host->spare_mse > 0)
        return TRUE;

    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%.1f", 10 * log10 (255 * 255 / spent));
    gboolean converted = dp_image_get_format (host->canvas) != dp_image_get_format (image);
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
    g_autoptr (DpCanvas) host = g_new0 (DpCanvas, 1);
    host->original = image;
    host->key = key;
    host->options = options;
    host->notes = g_ptr_array_new_with_free_func (g_free);
    host->canvas = dp_image_prepare (image, options->format, options->quality, options->strip,
                                     host->notes, error);
    if (!host->canvas)
        return NULL;
    host->luma = dp_image_luma (host->canvas);
    host->opacity = dp_image_opacity (host->canvas);
    if ((!unused && !erase_old_marks (host, error)) || !settle_budget (host, image, error))
        return NULL;
    return g_steal_pointer (&host);
}

void
dp_canvas_free (DpCanvas *host)
{
    if (!host)
        return;
    dp_image_free (host->canvas);
    dp_plane_free (host->luma);
    dp_plane_free (host->opacity);
    dp_plane_free (host->spectrum);
    g_ptr_array_unref (host->notes);
    g_free (host);
}
