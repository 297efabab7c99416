/* A progress bar with the time left. It shows only if standard error is a terminal. */
#pragma once

#include <glib.h>

typedef struct Progress Progress;

/* @n_done steps were done by an earlier run, and do not count towards the pace. */
Progress *progress_new (const char *label, guint64 n_done, guint64 n_steps);
/* Takes the bar off the screen. */
void progress_free (Progress *progress);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Progress, progress_free)

/* Only one thread at a time may call this. */
void progress_step (Progress *progress);
