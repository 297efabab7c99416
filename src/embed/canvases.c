#include "embed/canvases.h"

#include "collection.h"
#include "kit/input.h"
#include "picture.h"

#include <pthread.h>
#include <string.h>

/* One reading of a picture's file. It is counted by references. */
typedef struct {
    guint group;
    char *stamp;
    pthread_mutex_t lock; /* is held while the canvas is made */
    DpImage *image;
    DpCanvas *canvas;
} Source;

struct Canvases {
    const GArray *orders;
    const DpKey *key;
    guint64 max_pixels;
    guint *groups; /* for each order */
    guint *sizes;  /* for each group */

    pthread_mutex_t lock;
    Source *latest;
};

static void
source_clear (gpointer data)
{
    Source *source = data;
    dp_canvas_free (source->canvas);
    dp_image_free (source->image);
    pthread_mutex_destroy (&source->lock);
    g_free (source->stamp);
}

static void
source_release (Source *source)
{
    if (source)
        g_atomic_rc_box_release_full (source, source_clear);
}

Canvases *
canvases_new (const GArray *orders, const DpKey *key, guint64 max_pixels)
{
    Canvases *canvases = g_new (Canvases, 1);
    *canvases = (Canvases){orders, key, max_pixels, g_new (guint, orders->len),
                           .sizes = g_new0 (guint, orders->len)};
    pthread_mutex_init (&canvases->lock, NULL);

    /* A group's number is the index of its first order. */
    g_autoptr (GHashTable) firsts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < orders->len; i++) {
        const Order *order = &g_array_index (orders, Order, i);
        g_autofree char *path = resolve_path (order->input);
        g_autofree char *name = g_strdup_printf ("%d %s", order->format, path);
        if (!g_hash_table_contains (firsts, name))
            g_hash_table_insert (firsts, g_strdup (name), GUINT_TO_POINTER (i));
        canvases->groups[i] = GPOINTER_TO_UINT (g_hash_table_lookup (firsts, name));
        canvases->sizes[canvases->groups[i]]++;
    }
    return canvases;
}

void
canvases_free (Canvases *canvases)
{
    source_release (canvases->latest);
    pthread_mutex_destroy (&canvases->lock);
    g_free (canvases->groups);
    g_free (canvases->sizes);
    g_free (canvases);
}

const guint *
canvases_get_groups (const Canvases *canvases)
{
    return canvases->groups;
}

/* A file that has changed since it was read is read again. */
static Source *
take_source (Canvases *canvases, guint group, const char *path)
{
    g_autofree char *stamp = input_stamp (path);
    pthread_mutex_lock (&canvases->lock);
    Source *source = canvases->latest;
    if (source && source->group == group && strcmp (source->stamp, stamp) == 0) {
        g_atomic_rc_box_acquire (source);
    } else {
        source = g_atomic_rc_box_new0 (Source);
        source->group = group;
        source->stamp = g_steal_pointer (&stamp);
        pthread_mutex_init (&source->lock, NULL);
    }
    if (source != canvases->latest && (!canvases->latest || canvases->latest->group <= group)) {
        source_release (canvases->latest);
        canvases->latest = canvases->sizes[group] > 1 ? g_atomic_rc_box_acquire (source) : NULL;
    }
    pthread_mutex_unlock (&canvases->lock);
    return source;
}

/* Takes the @mark of @order, or its failure, and measures it against @original. */
static gboolean
finish_copy (Copy *copy, DpMark *mark, const DpImage *original, const Order *order, GError **error)
{
    copy->mark = mark;
    if (mark &&
        dp_image_compare_rgb (original, dp_mark_get_image (mark), &copy->rgb_psnr_db, error))
        return TRUE;
    g_prefix_error (error, "%s: ", input_name (order->input));
    return FALSE;
}

static gboolean
mark_alone (const Canvases *canvases, const Order *order, const DpEmbedOptions *options, Copy *copy,
            GError **error)
{
    if (!(copy->original = picture_load (order->input, canvases->max_pixels, FALSE, error)))
        return FALSE;
    gsize size;
    const void *message = g_bytes_get_data (order->message, &size);
    DpMark *mark = dp_embed (copy->original, canvases->key, message, size, options, error);
    return finish_copy (copy, mark, copy->original, order, error);
}

static void
load_source (const Canvases *canvases, Source *source, const char *path,
             const DpEmbedOptions *options, GError **error)
{
    g_autoptr (DpImage) image = picture_load (path, canvases->max_pixels, FALSE, error);
    if (!image)
        return;
    if ((source->canvas = dp_canvas_new (image, canvases->key, options, error)))
        source->image = g_steal_pointer (&image);
    else
        g_prefix_error (error, "%s: ", input_name (path));
}

static gboolean
mark_shared (const Canvases *canvases, Source *source, const Order *order,
             const DpEmbedOptions *options, Copy *copy, GError **error)
{
    pthread_mutex_lock (&source->lock);
    if (!source->canvas)
        load_source (canvases, source, order->input, options, error);
    const DpCanvas *canvas = source->canvas;
    pthread_mutex_unlock (&source->lock);
    if (!canvas)
        return FALSE;

    gsize size;
    const void *message = g_bytes_get_data (order->message, &size);
    DpMark *mark = dp_canvas_embed (canvas, message, size, options, error);
    return finish_copy (copy, mark, source->image, order, error);
}

gboolean
canvases_mark (Canvases *canvases, guint index, const DpEmbedOptions *options, Copy *copy,
               GError **error)
{
    const Order *order = &g_array_index (canvases->orders, Order, index);
    guint group = canvases->groups[index];
    Source *source = take_source (canvases, group, order->input);
    gboolean marked = canvases->sizes[group] > 1
                          ? mark_shared (canvases, source, order, options, copy, error)
                          : mark_alone (canvases, order, options, copy, error);
    source_release (source);
    return marked;
}

void
copy_clear (Copy *copy)
{
    dp_mark_free (copy->mark);
    dp_image_free (copy->original);
}
