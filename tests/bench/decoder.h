/* The yardsticks of the decoder's benchmark. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Something to time, which does @amount of work each time that it runs. */
typedef struct {
    void (*run) (gpointer data);
    gpointer data;
    GDestroyNotify free_data;
    double amount;
} Work;

/* IT++'s max-log BCJR on a rate-1/2 recursive code. The amount is in branches. */
Work itpp_work (guint memory, guint feedback, guint feedforward, guint n_steps);

/* Nothing but independent multiply-adds on the vectors of a @level of kernels. The amount counts
 * each lane, and is 0 for a level that has no such loop. */
Work peak_work (const char *level);

G_END_DECLS
