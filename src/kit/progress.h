/* A line that shows how far some work has come, if standard error is a terminal. */
#pragma once

#include <glib.h>

typedef struct Progress Progress;

/* Several steps get a bar with the time left. A single step shows only once it has taken a second.
 * @n_done steps were done by an earlier run, and do not count towards the pace. */
Progress *progress_new (const char *label, guint64 n_done, guint64 n_steps);
/* Takes the line off the screen. */
void progress_free (Progress *progress);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Progress, progress_free)

/* Any thread may call these. */
void progress_step (Progress *progress);
/* This DpProgressFunc takes a Progress, and gives a bar to one that has a single step. */
gboolean progress_hear (double done, const char *stage, gpointer data);
