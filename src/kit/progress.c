#include "kit/progress.h"

#include "kit/console.h"

#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define BAR_COLUMNS 24
#define REDRAW_INTERVAL_US (G_USEC_PER_SEC / 10)

struct Progress {
    char *label;
    gboolean visible;
    guint64 n_earlier, n_done, n_steps;
    gint64 start_us, drawn_us;
};

static void
append_time_left (GString *line, const Progress *progress)
{
    double spent_seconds = (double) (progress->drawn_us - progress->start_us) / G_USEC_PER_SEC;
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
draw (Progress *progress)
{
    progress->drawn_us = g_get_monotonic_time ();
    double share = (double) progress->n_done / (double) progress->n_steps;
    g_autoptr (GString) line = g_string_new (progress->label);
    g_string_append (line, " [");
    for (int i = 1; i <= BAR_COLUMNS; i++)
        g_string_append_c (line, i <= share * BAR_COLUMNS ? '#' : '.');
    g_string_append_printf (line, "] %" G_GUINT64_FORMAT "/%" G_GUINT64_FORMAT, progress->n_done,
                            progress->n_steps);
    if (progress->n_done > progress->n_earlier)
        append_time_left (line, progress);

    /* A line that wraps cannot be erased. */
    struct winsize window;
    if (ioctl (STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
        g_string_truncate (line, window.ws_col - 1);
    show_status_line (line->str);
}

Progress *
progress_new (const char *label, guint64 n_done, guint64 n_steps)
{
    Progress *progress = g_new (Progress, 1);
    *progress = (Progress){
        .label = escape_controls (label, strlen (label), FALSE),
        .visible = n_steps > 1 && isatty (STDERR_FILENO) && g_strcmp0 (g_getenv ("TERM"), "dumb"),
        .n_earlier = n_done,
        .n_done = n_done,
        .n_steps = n_steps,
        .start_us = g_get_monotonic_time (),
    };
    if (progress->visible)
        draw (progress);
    return progress;
}

void
progress_free (Progress *progress)
{
    show_status_line (NULL);
    g_free (progress->label);
    g_free (progress);
}

void
progress_step (Progress *progress)
{
    progress->n_done++;
    if (progress->visible && g_get_monotonic_time () - progress->drawn_us >= REDRAW_INTERVAL_US)
        draw (progress);
}
