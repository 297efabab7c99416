/* Tells a caller how far its work has come, and hears whether it wants to cancel.
 *
 * How many attempts a search takes is not known beforehand, so each stage is given a share of what
 * is left. Threads may share a DpProgress, and NULL stands for one that nobody listens to. */
#pragma once

#include "dirtypaper.h"

typedef struct DpProgress DpProgress;

/* @func may be NULL. */
DpProgress *dp_progress_new (DpProgressFunc func, gpointer data);
void dp_progress_free (DpProgress *progress);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpProgress, dp_progress_free)

/* Once the caller has cancelled, these return FALSE and set DP_ERROR_CANCELLED. */

/* Ends the last stage, and begins one that takes this @share of the rest. @stage is static. */
gboolean dp_progress_begin (DpProgress *progress, const char *stage, double share, GError **error);
/* Reports that this further @part of the stage is done. It may be 0. */
gboolean dp_progress_advance (DpProgress *progress, double part, GError **error);
/* Reports that all is done. */
gboolean dp_progress_finish (DpProgress *progress, GError **error);

/* While work is @interrupted, those fail as if the caller had cancelled it. */
void dp_progress_interrupt (DpProgress *progress, gboolean interrupted);
