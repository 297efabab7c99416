/* Runs independent tasks on several threads. */
#pragma once

#include <glib.h>

typedef void (*DpTask) (gsize index, gpointer data);

/* Calls @task once for each index below @n_tasks, starting them in rising order, and returns when
 * all are done. @n_threads counts the caller's; 0 means all cores. */
void dp_parallel_for (gsize n_tasks, guint n_threads, DpTask task, gpointer data);
/* Returns the number of threads that dp_parallel_for would use. */
guint dp_count_workers (gsize n_tasks, guint n_threads);
