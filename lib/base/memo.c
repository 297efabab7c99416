#include "base/memo.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock; /* is held while the result is made */
    gpointer result;
    GDestroyNotify free;
} Entry;

struct DpMemo {
    pthread_mutex_t lock;
    GHashTable *entries; /* by name */
    GPtrArray *made;     /* the entries that have a result, in the order in which they got it */
};

static void
entry_free (gpointer data)
{
    Entry *entry = data;
    pthread_mutex_destroy (&entry->lock);
    g_free (entry);
}

DpMemo *
dp_memo_new (void)
{
    DpMemo *memo = g_new (DpMemo, 1);
    pthread_mutex_init (&memo->lock, NULL);
    memo->entries = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, entry_free);
    memo->made = g_ptr_array_new ();
    return memo;
}

void
dp_memo_free (DpMemo *memo)
{
    if (!memo)
        return;
    for (guint i = memo->made->len; i-- > 0;) {
        Entry *entry = memo->made->pdata[i];
        entry->free (entry->result);
    }
    g_ptr_array_unref (memo->made);
    g_hash_table_unref (memo->entries);
    pthread_mutex_destroy (&memo->lock);
    g_free (memo);
}

static Entry *
find_entry (DpMemo *memo, const char *name)
{
    pthread_mutex_lock (&memo->lock);
    Entry *entry = g_hash_table_lookup (memo->entries, name);
    if (!entry) {
        entry = g_new0 (Entry, 1);
        pthread_mutex_init (&entry->lock, NULL);
        g_hash_table_insert (memo->entries, g_strdup (name), entry);
    }
    pthread_mutex_unlock (&memo->lock);
    return entry;
}

gconstpointer
dp_memo_get (DpMemo *memo, const DpMemoType *type, gconstpointer data, GError **error,
             const char *format, ...)
{
    va_list arguments;
    va_start (arguments, format);
    g_autofree char *name = g_strdup_vprintf (format, arguments);
    va_end (arguments);

    Entry *entry = find_entry (memo, name);
    pthread_mutex_lock (&entry->lock);
    if (!entry->result && (entry->result = type->make (data, error))) {
        g_debug ("made the %s", name);
        entry->free = type->free;
        pthread_mutex_lock (&memo->lock);
        g_ptr_array_add (memo->made, entry);
        pthread_mutex_unlock (&memo->lock);
    }
    gconstpointer result = entry->result;
    pthread_mutex_unlock (&entry->lock);
    return result;
}

void
dp_memo_forget (DpMemo *memo, const char *name)
{
    Entry *entry = find_entry (memo, name);
    if (g_ptr_array_remove (memo->made, entry))
        entry->free (g_steal_pointer (&entry->result));
}
