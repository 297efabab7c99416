/* Stands in for GLib's allocators, counted boxes and GBytes. In these files a name is in brackets
 * where some version of GLib's headers also has a macro for it. */
#include "web/worker.h"

#include <stdlib.h>
#include <string.h>

static gpointer
or_fail (gpointer block, gsize size)
{
    if (!block && size)
        worker_fail ("not enough memory; shrink the picture, or use a larger device");
    return block;
}

/* An overflow gives a size that cannot be allocated. */
static gsize
product (gsize count, gsize size)
{
    gsize bytes;
    return g_size_checked_mul (&bytes, count, size) ? bytes : G_MAXSIZE;
}

gpointer
g_try_malloc (gsize size)
{
    return size ? malloc (size) : NULL;
}

gpointer
g_try_malloc0 (gsize size)
{
    return size ? calloc (1, size) : NULL;
}

gpointer
g_try_malloc0_n (gsize count, gsize size)
{
    return g_try_malloc0 (product (count, size));
}

gpointer
g_try_realloc (gpointer block, gsize size)
{
    if (size)
        return realloc (block, size);
    free (block);
    return NULL;
}

gpointer
g_malloc (gsize size)
{
    return or_fail (g_try_malloc (size), size);
}

gpointer
g_malloc0 (gsize size)
{
    return or_fail (g_try_malloc0 (size), size);
}

gpointer
g_malloc_n (gsize count, gsize size)
{
    return g_malloc (product (count, size));
}

gpointer
g_malloc0_n (gsize count, gsize size)
{
    return g_malloc0 (product (count, size));
}

gpointer
g_realloc (gpointer block, gsize size)
{
    return or_fail (g_try_realloc (block, size), size);
}

gpointer
g_realloc_n (gpointer block, gsize count, gsize size)
{
    return g_realloc (block, product (count, size));
}

void (g_free) (gpointer block)
{
    free (block);
}

gpointer
g_memdup2 (gconstpointer block, gsize size)
{
    return block && size ? memcpy (g_malloc (size), block, size) : NULL;
}

/* This lies before the block. */
typedef struct {
    _Alignas(max_align_t) guint n_references;
} Box;

gpointer
g_atomic_rc_box_alloc0 (gsize size)
{
    Box *box = g_malloc0 (sizeof (Box) + size);
    box->n_references = 1;
    return box + 1;
}

gpointer
g_atomic_rc_box_alloc (gsize size)
{
    return g_atomic_rc_box_alloc0 (size);
}

gpointer (g_atomic_rc_box_acquire) (gpointer block)
{
    ((Box *) block)[-1].n_references++;
    return block;
}

void
g_atomic_rc_box_release_full (gpointer block, GDestroyNotify clear)
{
    Box *box = (Box *) block - 1;
    if (--box->n_references > 0)
        return;
    if (clear)
        clear (block);
    g_free (box);
}

struct _GBytes {
    gconstpointer data;
    gsize size;
    GDestroyNotify free_owner;
    gpointer owner;
};

GBytes *
g_bytes_new_with_free_func (gconstpointer data, gsize size, GDestroyNotify free_owner,
                            gpointer owner)
{
    GBytes *bytes = g_atomic_rc_box_new (GBytes);
    *bytes = (GBytes){data, size, free_owner, owner};
    return bytes;
}

GBytes *
g_bytes_new_take (gpointer data, gsize size)
{
    return g_bytes_new_with_free_func (data, size, g_free, data);
}

GBytes *
g_bytes_new (gconstpointer data, gsize size)
{
    return g_bytes_new_take (g_memdup2 (data, size), size);
}

static void
bytes_clear (gpointer data)
{
    GBytes *bytes = data;
    if (bytes->free_owner)
        bytes->free_owner (bytes->owner);
}

void
g_bytes_unref (GBytes *bytes)
{
    if (bytes)
        g_atomic_rc_box_release_full (bytes, bytes_clear);
}

gconstpointer
g_bytes_get_data (GBytes *bytes, gsize *size)
{
    if (size)
        *size = bytes->size;
    return bytes->data;
}

gsize
g_bytes_get_size (GBytes *bytes)
{
    return bytes->size;
}

gboolean
g_bytes_equal (gconstpointer first, gconstpointer second)
{
    const GBytes *a = first, *b = second;
    return a->size == b->size && (a->size == 0 || memcmp (a->data, b->data, a->size) == 0);
}
