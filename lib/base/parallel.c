#include "base/parallel.h"

#include "dirtypaper.h"

#include <sched.h>
#include <stdatomic.h>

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

    /* A thread that cannot be started only makes the others do more. */
    for (gsize i = 1; i < wanted; i++) {
        GThread *thread = g_thread_try_new ("dirtypaper", drain, &queue, NULL);
        if (thread)
            g_ptr_array_add (threads, thread);
    }
    drain (&queue);
    for (guint i = 0; i < threads->len; i++)
        g_thread_join (threads->pdata[i]);
}
