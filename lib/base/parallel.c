#include "base/parallel.h"

#include "base/memory.h"
#include "dirtypaper.h"

#include <sched.h>
#include <stdatomic.h>

/* A thread takes address space for its stack, its own heap of 64 MB, and its working memory. */
#define THREAD_BYTES (160 << 20)

/* The threads that are running in all calls together, beside the callers' own. */
static atomic_uint n_helpers;

typedef struct {
    atomic_size_t next;
    gsize n_tasks;
    DpTask task;
    gpointer data;
} Queue;

/* Before version 2.80, GLib counts the machine's cores whatever the affinity mask allows. */
guint
dp_count_cores (void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity (0, sizeof allowed, &allowed) == 0)
        return (guint) CPU_COUNT (&allowed);
#endif
    return g_get_num_processors ();
}

guint
dp_count_workers (gsize n_tasks, guint n_threads)
{
    return (guint) MIN (n_tasks, n_threads ? n_threads : dp_count_cores ());
}

static gpointer
drain (gpointer data)
{
    Queue *queue = data;
    for (gsize index; (index = atomic_fetch_add (&queue->next, 1)) < queue->n_tasks;)
        queue->task (index, queue->data);
    return NULL;
}

void
dp_parallel_for (gsize n_tasks, guint n_threads, DpTask task, gpointer data)
{
    Queue queue = {.n_tasks = n_tasks, .task = task, .data = data};
    gsize wanted = dp_count_workers (n_tasks, n_threads);
    g_autoptr (GPtrArray) threads = g_ptr_array_new ();
    guint64 most_helpers = wanted > 1 ? dp_memory_spare () / THREAD_BYTES : 0;

    /* A thread that cannot be started, or has no room, only makes the others do more. */
    for (gsize i = 1; i < wanted; i++) {
        GThread *thread = n_helpers++ < most_helpers
                              ? g_thread_try_new ("dirtypaper", drain, &queue, NULL)
                              : NULL;
        if (thread)
            g_ptr_array_add (threads, thread);
        else
            n_helpers--;
    }
    drain (&queue);
    for (guint i = 0; i < threads->len; i++)
        g_thread_join (threads->pdata[i]);
    n_helpers -= threads->len;
}
