/* Stands in for GLib's containers. All but the list are one kind of array, with a single owner. */
#include <glib.h>
#include <string.h>

typedef struct {
    GArray public; /* A GPtrArray has the same members. */
    gsize room, item_size;
    GDestroyNotify clear_item, free_pointer;
} Array;

static gpointer
item (const Array *array, gsize index)
{
    return array->public.data + index * array->item_size;
}

static void
drop_items (Array *array, guint from, guint to)
{
    for (guint i = from; i < to; i++)
        if (array->clear_item)
            array->clear_item (item (array, i));
        else if (array->free_pointer)
            array->free_pointer (*(gpointer *) item (array, i));
}

/* New items are zero, and so is the one after the last. */
GArray *
g_array_set_size (GArray *public, guint length)
{
    Array *array = (Array *) public;
    drop_items (array, length, public->len);
    if (length >= array->room) {
        array->room = MAX (2 * array->room, length + 1);
        public->data = g_realloc_n (public->data, array->room, array->item_size);
    }
    guint kept = MIN (public->len, length);
    memset (item (array, kept), 0, (length - kept + 1) * array->item_size);
    public->len = length;
    return public;
}

GArray *
g_array_new (G_GNUC_UNUSED gboolean terminated, G_GNUC_UNUSED gboolean cleared, guint item_size)
{
    Array *array = g_new0 (Array, 1);
    array->item_size = item_size;
    return g_array_set_size (&array->public, 0);
}

void
g_array_set_clear_func (GArray *array, GDestroyNotify clear)
{
    ((Array *) array)->clear_item = clear;
}

GArray *
g_array_append_vals (GArray *array, gconstpointer items, guint count)
{
    g_array_set_size (array, array->len + count);
    if (count)
        memcpy (item ((Array *) array, array->len - count), items,
                count * ((Array *) array)->item_size);
    return array;
}

gchar *
g_array_free (GArray *array, gboolean free_items)
{
    gchar *data = array->data;
    if (free_items) {
        drop_items ((Array *) array, 0, array->len);
        g_clear_pointer (&data, g_free);
    }
    g_free (array);
    return data;
}

void
g_array_unref (GArray *array)
{
    g_array_free (array, TRUE);
}

/* A merge sort, because GLib's is stable and qsort is not. */
void
g_array_sort (GArray *public, GCompareFunc compare)
{
    const Array *array = (Array *) public;
    gsize size = array->item_size, n = public->len;
    g_autofree char *merged = g_malloc_n (n, size);
    for (gsize run = 1; run < n; run *= 2) {
        for (gsize start = 0; start < n; start += 2 * run) {
            gsize middle = MIN (start + run, n), end = MIN (middle + run, n);
            for (gsize out = start, a = start, b = middle; out < end; out++) {
                gboolean takes_a =
                    b == end || (a < middle && compare (item (array, a), item (array, b)) <= 0);
                memcpy (merged + out * size, item (array, takes_a ? a++ : b++), size);
            }
        }
        memcpy (public->data, merged, n * size);
    }
}

GPtrArray *
g_ptr_array_new_with_free_func (GDestroyNotify free_pointer)
{
    Array *array = (Array *) g_array_new (FALSE, FALSE, sizeof (gpointer));
    array->free_pointer = free_pointer;
    return (GPtrArray *) array;
}

GPtrArray *
g_ptr_array_new (void)
{
    return g_ptr_array_new_with_free_func (NULL);
}

void
g_ptr_array_add (GPtrArray *array, gpointer pointer)
{
    g_array_append_vals ((GArray *) array, &pointer, 1);
}

void
g_ptr_array_unref (GPtrArray *array)
{
    g_array_unref ((GArray *) array);
}

GAsyncQueue *
g_async_queue_new_full (GDestroyNotify free_pointer)
{
    return (GAsyncQueue *) g_ptr_array_new_with_free_func (free_pointer);
}

void
g_async_queue_push (GAsyncQueue *queue, gpointer pointer)
{
    g_ptr_array_add ((GPtrArray *) queue, pointer);
}

gpointer
g_async_queue_try_pop (GAsyncQueue *queue)
{
    GArray *array = (GArray *) queue;
    if (array->len == 0)
        return NULL;
    gpointer first = g_array_index (array, gpointer, 0);
    memmove (array->data, array->data + sizeof first, array->len-- * sizeof first);
    return first;
}

void
g_async_queue_unref (GAsyncQueue *queue)
{
    g_array_unref ((GArray *) queue);
}

/* The reader's tables hold a few dozen entries, so they are searched in order. */
struct _GHashTable {
    GEqualFunc equal;
    GArray *keys, *values;
};

GHashTable *
g_hash_table_new_full (G_GNUC_UNUSED GHashFunc hash, GEqualFunc equal, GDestroyNotify free_key,
                       GDestroyNotify free_value)
{
    GHashTable table = {equal, (GArray *) g_ptr_array_new_with_free_func (free_key),
                        (GArray *) g_ptr_array_new_with_free_func (free_value)};
    return g_memdup2 (&table, sizeof table);
}

/* Returns the index of the latest entry for @key, which hides any earlier one, or -1. */
static int
find (const GHashTable *table, gconstpointer key)
{
    int i = (int) table->keys->len - 1;
    for (; i >= 0; i--) {
        gconstpointer other = g_array_index (table->keys, gpointer, i);
        if (table->equal ? table->equal (key, other) : key == other)
            break;
    }
    return i;
}

gboolean
g_hash_table_contains (GHashTable *table, gconstpointer key)
{
    return find (table, key) >= 0;
}

gpointer
g_hash_table_lookup (GHashTable *table, gconstpointer key)
{
    int index = find (table, key);
    return index < 0 ? NULL : g_array_index (table->values, gpointer, index);
}

gboolean
g_hash_table_insert (GHashTable *table, gpointer key, gpointer value)
{
    gboolean is_new = !g_hash_table_contains (table, key);
    g_array_append_val (table->keys, key);
    g_array_append_val (table->values, value);
    return is_new;
}

void
g_hash_table_unref (GHashTable *table)
{
    g_array_unref (table->keys);
    g_array_unref (table->values);
    g_free (table);
}

GSList *
g_slist_append (GSList *list, gpointer data)
{
    GSList **end = &list;
    while (*end)
        end = &(*end)->next;
    *end = g_memdup2 (&(GSList){data, NULL}, sizeof (GSList));
    return list;
}

void
g_slist_free_full (GSList *list, GDestroyNotify free_data)
{
    for (GSList *next; list; list = next) {
        next = list->next;
        free_data (list->data);
        g_free (list);
    }
}
