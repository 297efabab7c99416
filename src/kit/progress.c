#include "kit/progress.h"

#include "kit/console.h"

#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define BAR_COLUMNS 24
#define REDRAW_INTERVAL_US (G_USEC_PER_SEC / 10)
#define QUIET_SECONDS 1

struct Progress {
    char *label;
    gboolean visible;
    guint64 n_earlier, n_steps;
    gint64 start_us;
    GThread *clock; /* redraws the line while nothing is reported */

    pthread_mutex_t lock; /* guards what follows */
    pthread_cond_t ending;
    gboolean has_ended;
    guint64 n_done;
    double share;      /* of a single step */
    const char *stage; /* NULL until that step reports */
    gint64 drawn_us, stepped_us;
};

static void
append_time_left (GString *line, const Progress *progress)
{
    double spent_seconds = (double) (progress->stepped_us - progress->start_us) / G_USEC_PER_SEC;
    double seconds = spent_seconds * (double) (progress->n_steps - progress->n_done) /
                     (double) (progress->n_done - progress->n_earlier);
    if (seconds < 100)
        g_string_append_printf (line, ", %.0f s left", seconds);
    else if (seconds < 100 * 60)
        g_string_append_printf (line, ", %.0f min left", seconds / 60);
    else
        g_string_append_printf (line, ", %.1f h left", seconds / 3600);
}

static void
append_bar (GString *line, double share)
{
    g_string_append (line, " [");
    for (int i = 1; i <= BAR_COLUMNS; i++)
        g_string_append_c (line, i <= share * BAR_COLUMNS ? '#' : '.');
    g_string_append_c (line, ']');
}

static void
draw (Progress *progress)
{
    progress->drawn_us = g_get_monotonic_time ();
    gint64 seconds = (progress->drawn_us - progress->start_us) / G_USEC_PER_SEC;
    g_autoptr (GString) line = g_string_new (progress->label);
    if (progress->n_steps > 1) {
        append_bar (line, (double) progress->n_done / (double) progress->n_steps);
        g_string_append_printf (line, " %" G_GUINT64_FORMAT "/%" G_GUINT64_FORMAT, progress->n_done,
                                progress->n_steps);
    } else if (progress->stage) {
        append_bar (line, progress->share);
        g_string_append_printf (line, " %s", progress->stage);
    }
    if (progress->n_steps > 1 && progress->n_done > progress->n_earlier)
        append_time_left (line, progress);
    else if (seconds > 0)
        g_string_append_printf (line, ", %" G_GINT64_FORMAT " s", seconds);

    /* A line that wraps cannot be erased. */
    struct winsize window;
    if (ioctl (STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
        g_string_truncate (line, window.ws_col - 1);
    show_status_line (line->str);
}

static gpointer
run_clock (gpointer data)
{
    Progress *progress = data;
    struct timespec due;
    clock_gettime (CLOCK_MONOTONIC, &due);
    due.tv_sec += QUIET_SECONDS;

    pthread_mutex_lock (&progress->lock);
    while (!progress->has_ended) {
        if (pthread_cond_timedwait (&progress->ending, &progress->lock, &due) == 0)
            continue;
        draw (progress);
        clock_gettime (CLOCK_MONOTONIC, &due);
        due.tv_sec++;
    }
    pthread_mutex_unlock (&progress->lock);
    return NULL;
}

Progress *
progress_new (const char *label, guint64 n_done, guint64 n_steps)
{
    Progress *progress = g_new (Progress, 1);
    *progress = (Progress){
        .label = escape_controls (label, strlen (label), FALSE),
        .visible = n_steps > 0 && isatty (STDERR_FILENO) && g_strcmp0 (g_getenv ("TERM"), "dumb"),
        .n_earlier = n_done,
        .n_done = n_done,
        .n_steps = n_steps,
        .start_us = g_get_monotonic_time (),
    };
    pthread_condattr_t monotonic;
    pthread_condattr_init (&monotonic);
    pthread_condattr_setclock (&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init (&progress->ending, &monotonic);
    pthread_condattr_destroy (&monotonic);
    pthread_mutex_init (&progress->lock, NULL);
    if (progress->visible && n_steps > 1)
        draw (progress);
    if (progress->visible)
        progress->clock = g_thread_try_new ("progress", run_clock, progress, NULL);
    return progress;
}

void
progress_free (Progress *progress)
{
    pthread_mutex_lock (&progress->lock);
    progress->has_ended = TRUE;
    pthread_cond_signal (&progress->ending);
    pthread_mutex_unlock (&progress->lock);
    if (progress->clock)
        g_thread_join (progress->clock);
    show_status_line (NULL);
    pthread_cond_destroy (&progress->ending);
    pthread_mutex_destroy (&progress->lock);
    g_free (progress->label);
    g_free (progress);
}

/* Redraws a line that is on the screen, unless that was just done. */
static void
refresh (Progress *progress)
{
    if (progress->drawn_us && g_get_monotonic_time () - progress->drawn_us >= REDRAW_INTERVAL_US)
        draw (progress);
}

void
progress_step (Progress *progress)
{
    pthread_mutex_lock (&progress->lock);
    progress->n_done++;
    progress->stepped_us = g_get_monotonic_time ();
    refresh (progress);
    pthread_mutex_unlock (&progress->lock);
}

gboolean
progress_hear (double done, const char *stage, gpointer data)
{
    Progress *progress = data;
    if (progress->n_steps > 1)
        return TRUE;
    pthread_mutex_lock (&progress->lock);
    progress->share = done;
    progress->stage = stage;
    refresh (progress);
    pthread_mutex_unlock (&progress->lock);
    return TRUE;
}
