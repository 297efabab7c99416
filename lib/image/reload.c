#include "image/reload.h"

#include "base/parallel.h"
#include "image/jpeg/jpeg.h"

/* A shorter file is decoded in less time than is worth a thread. */
#define LEAST_BYTES 100000

typedef struct {
    GBytes *file;
    GError **error;
    DpImage *image;
    DpRaster *pixels;
} Loading;

static void
load_part (gsize index, gpointer data)
{
    static const DpLoadOptions unlimited = {.max_pixels = G_MAXUINT64};
    Loading *loading = data;
    gsize size;
    const void *bytes = g_bytes_get_data (loading->file, &size);

    /* If the pixels fail, their first use tries again and reports why. */
    if (index == 0)
        loading->image = dp_image_new_from_data (bytes, size, &unlimited, loading->error);
    else
        loading->pixels = dp_jpeg_decode (loading->file, FALSE, NULL, NULL);
}

DpImage *
dp_image_reload (GBytes *file, gboolean needs_pixels, guint n_threads, GError **error)
{
    Loading loading = {file, .error = error};
    gsize size;
    const void *bytes = g_bytes_get_data (file, &size);
    gboolean both =
        needs_pixels && size >= LEAST_BYTES && dp_format_from_data (bytes, size) == DP_FORMAT_JPEG;

    dp_parallel_for (dp_count_workers (both ? 2 : 1, n_threads), n_threads, load_part, &loading);
    if (loading.image && !loading.image->pixels)
        loading.image->pixels = g_steal_pointer (&loading.pixels);
    dp_raster_unref (loading.pixels);
    return loading.image;
}
