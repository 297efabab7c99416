/* Long work made of independent items, for batches, bench and sim. A job runs the items on all
 * cores under a progress bar, hands the results over in order, resumes from --journal, and does
 * only its share under --shard:
 *
 *   dirtypaper CMD --shard 1/2 --journal a  --+
 *                                             +-- merge all a b -- dirtypaper CMD --journal all
 *   dirtypaper CMD --shard 2/2 --journal b  --+
 *
 * The last command finds nothing left to do, and reports as an unsharded run does. */
#pragma once

#include "kit/options.h"
#include "kit/progress.h"
#include "kit/record.h"

typedef struct Job Job;

/* Does item @index, on any thread, and may itself use @n_threads. Returns a new record, which
 * must not have a member "item". An error ends the job. A record with a member "error" is handed
 * over but not kept, so that the next run tries again. */
typedef JsonObject *(*JobWork) (guint64 index, guint n_threads, gpointer data, GError **error);
/* Gets each record of the shard, fresh or from the journal, one at a time and in rising order.
 * FALSE ends the stage early, at the same item on any number of threads. */
typedef gboolean (*JobTake) (guint64 index, JsonObject *record, gpointer data);

/* Adds --threads, --journal and --shard to @line. */
Job *job_new (CommandLine *line);
void job_free (Job *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Job, job_free)

/* Call it before job_start for all that the records depend on. Only a hash is kept, by which the
 * journal of a different run is recognised. */
void job_describe (Job *job, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Call it once the command line is parsed. Without --journal, a hidden one is kept in @folder, if
 * that is not NULL, until job_finish. */
gboolean job_start (Job *job, const char *folder, GError **error);
/* Before a stage runs, drops the journal's records for which @is_current gives FALSE. */
void job_review (Job *job, const char *name, guint64 n_items, JobTake is_current, gpointer data);
/* The items of the next stage that have the same number in @groups, which is borrowed, are started
 * one after another, the lowest number first. Their records are still handed over in order. */
void job_group (Job *job, const guint *groups);
/* Runs one stage of items 0 to @n_items - 1. @name labels the progress bar, and must differ from
 * the job's other stages. */
gboolean job_run (Job *job, const char *name, guint64 n_items, JobWork work, JobTake take,
                  gpointer data, GError **error);
/* Call it when all results are safely written. */
void job_finish (Job *job);

/* Makes a job that has no journal or shard, and no options of its own. */
Job *job_new_plain (guint64 n_threads, guint most_workers);

/* This is the bar of the stage that is running. */
Progress *job_get_progress (const Job *job);
guint job_get_threads (const Job *job);
gboolean job_is_resumed (const Job *job);
gboolean job_is_sharded (const Job *job);
