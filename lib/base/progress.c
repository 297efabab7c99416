#include "base/progress.h"

#include <pthread.h>

struct DpProgress {
    DpProgressFunc func;
    gpointer data;

    pthread_mutex_t lock; /* guards what follows, and the calls of func */
    const char *stage;
    double start, done, end; /* of the stage, as shares of the whole */
    gboolean cancelled, interrupted;
};

DpProgress *
dp_progress_new (DpProgressFunc func, gpointer data)
{
    DpProgress *progress = g_new (DpProgress, 1);
    *progress = (DpProgress){func, data, .stage = "starting"};
    pthread_mutex_init (&progress->lock, NULL);
    return progress;
}

void
dp_progress_free (DpProgress *progress)
{
    if (progress)
        pthread_mutex_destroy (&progress->lock);
    g_free (progress);
}

static gboolean
report_and_unlock (DpProgress *progress, GError **error)
{
    if (progress->func && !progress->cancelled)
        progress->cancelled = !progress->func (progress->done, progress->stage, progress->data);
    gboolean goes_on = !progress->cancelled && !progress->interrupted;
    pthread_mutex_unlock (&progress->lock);
    if (!goes_on)
        g_set_error_literal (error, DP_ERROR, DP_ERROR_CANCELLED, "the work was cancelled");
    return goes_on;
}

gboolean
dp_progress_begin (DpProgress *progress, const char *stage, double share, GError **error)
{
    if (!progress)
        return TRUE;
    pthread_mutex_lock (&progress->lock);
    progress->stage = stage;
    progress->start = progress->done = progress->end;
    progress->end += share * (1 - progress->end);
    return report_and_unlock (progress, error);
}

gboolean
dp_progress_advance (DpProgress *progress, double part, GError **error)
{
    if (!progress)
        return TRUE;
    pthread_mutex_lock (&progress->lock);
    progress->done = MIN (progress->done + part * (progress->end - progress->start), progress->end);
    return report_and_unlock (progress, error);
}

gboolean
dp_progress_finish (DpProgress *progress, GError **error)
{
    if (!progress)
        return TRUE;
    pthread_mutex_lock (&progress->lock);
    progress->stage = "done";
    progress->start = progress->done = progress->end = 1;
    return report_and_unlock (progress, error);
}

void
dp_progress_interrupt (DpProgress *progress, gboolean interrupted)
{
    pthread_mutex_lock (&progress->lock);
    progress->interrupted = interrupted;
    pthread_mutex_unlock (&progress->lock);
}
