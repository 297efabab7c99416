#include "kit/job.h"

#include "kit/console.h"
#include "kit/journal.h"

#include <dirtypaper.h>

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define MAX_SHARDS 1000000
/* This is enough to mark a picture of 100 megapixels. */
#define WORKER_BYTES G_GUINT64_CONSTANT (4500000000)

struct Job {
    guint64 n_threads;
    const char *journal_path, *shard_text;
    guint64 shard, n_shards; /* counted from 1 */
    GChecksum *description;
    Journal *journal;
    char *default_journal;
    guint most_workers;
    const guint *groups;
    Progress *progress;
};

/* A stage counts the items of its shard by rank: 0, 1, 2 and so on. */
typedef struct {
    Job *job;
    const char *name;
    JobWork work;
    JobTake take;
    gpointer data;
    guint n_threads_each;
    GArray *sequence; /* the ranks in the order in which they start, or NULL for rising order */

    GMutex lock; /* guards what follows */
    guint64 n_ranks, n_started, n_taken;
    GHashTable *waiting; /* records by rank, until their turn */
    gboolean ended;
    GError *error;
} Stage;

Job *
job_new_plain (guint64 n_threads, guint most_workers)
{
    Job *job = g_new0 (Job, 1);
    job->n_threads = n_threads;
    job->most_workers = most_workers;
    job->shard = job->n_shards = 1;
    job->description = g_checksum_new (G_CHECKSUM_SHA256);
    return job;
}

Job *
job_new (CommandLine *line)
{
    Job *job = job_new_plain (0, G_MAXUINT);
    job_describe (job, "%s %s", g_get_prgname (), dp_version ());
    option_threads (line, &job->n_threads);
    option_text (line, "journal", 0, "FILE", &job->journal_path,
                 "Keep finished work in FILE, and resume from it");
    option_text (line, "shard", 0, "I/N", &job->shard_text, "Do only share I of N, counted from 1");
    return job;
}

void
job_free (Job *job)
{
    g_clear_pointer (&job->journal, journal_free);
    g_checksum_free (job->description);
    g_free (job->default_journal);
    g_free (job);
}

void
job_describe (Job *job, const char *format, ...)
{
    va_list args;
    va_start (args, format);
    g_autofree char *text = g_strdup_vprintf (format, args);
    va_end (args);
    g_checksum_update (job->description, (const guchar *) text, (gssize) strlen (text) + 1);
}

static gboolean
parse_shard (Job *job, GError **error)
{
    g_auto (GStrv) parts = g_strsplit (job->shard_text, "/", 0);
    if (g_strv_length (parts) == 2 &&
        parse_count ("shard", parts[1], 1, MAX_SHARDS, &job->n_shards, NULL) &&
        parse_count ("shard", parts[0], 1, job->n_shards, &job->shard, NULL))
        return TRUE;
    return fail (error, "--shard takes I/N with I from 1 to N, such as 2/8, not \"%s\"",
                 job->shard_text);
}

gboolean
job_start (Job *job, const char *folder, GError **error)
{
    if (job->shard_text && !parse_shard (job, error))
        return FALSE;
    const char *run = g_checksum_get_string (job->description);
    if (!job->journal_path && folder && access (folder, W_OK) == 0)
        job->default_journal = g_strdup_printf (
            "%s/.dirtypaper-%.12s-%" G_GUINT64_FORMAT ".journal", folder, run, job->shard);
    const char *path = job->journal_path ? job->journal_path : job->default_journal;
    if (!path)
        return TRUE;
    job->journal = journal_open (path, run, error);
    if (job_is_resumed (job))
        note ("resuming from %s", path);
    return job->journal != NULL;
}

void
job_finish (Job *job)
{
    if (job->default_journal)
        unlink (job->default_journal);
}

void
job_group (Job *job, const guint *groups)
{
    job->groups = groups;
}

Progress *
job_get_progress (const Job *job)
{
    return job->progress;
}

guint
job_get_threads (const Job *job)
{
    return job->n_threads;
}

gboolean
job_is_resumed (const Job *job)
{
    return job->journal && journal_is_resumed (job->journal);
}

gboolean
job_is_sharded (const Job *job)
{
    return job->n_shards > 1;
}

static guint64
index_of (const Stage *stage, guint64 rank)
{
    return rank * stage->job->n_shards + stage->job->shard - 1;
}

static char *
name_item (const char *stage, guint64 index)
{
    return g_strdup_printf ("%s/%" G_GUINT64_FORMAT, stage, index);
}

void
job_review (Job *job, const char *name, guint64 n_items, JobTake is_current, gpointer data)
{
    for (guint64 i = 0; job_is_resumed (job) && i < n_items; i++) {
        g_autofree char *item = name_item (name, i);
        JsonObject *record = journal_lookup (job->journal, item);
        if (record && !is_current (i, record, data))
            journal_forget (job->journal, item);
    }
}

static JsonObject *
recall (const Stage *stage, guint64 rank)
{
    if (!job_is_resumed (stage->job))
        return NULL;
    g_autofree char *item = name_item (stage->name, index_of (stage, rank));
    return journal_lookup (stage->job->journal, item);
}

/* Hands over every record whose turn has come. The caller holds the lock. */
static void
take_ready (Stage *stage)
{
    while (!stage->ended && stage->n_taken < stage->n_ranks) {
        gpointer rank = GSIZE_TO_POINTER (stage->n_taken);
        JsonObject *record = g_hash_table_lookup (stage->waiting, rank);
        if (!record && !(record = recall (stage, stage->n_taken)))
            return;
        stage->ended = !stage->take (index_of (stage, stage->n_taken++), record, stage->data) ||
                       !print_check (NULL);
        g_hash_table_remove (stage->waiting, rank);
    }
}

/* Does one item. The caller holds the lock, which is let go meanwhile. */
static void
do_item (Stage *stage, guint64 rank)
{
    g_autoptr (GError) error = NULL;
    g_mutex_unlock (&stage->lock);
    JsonObject *record =
        stage->work (index_of (stage, rank), stage->n_threads_each, stage->data, &error);
    g_mutex_lock (&stage->lock);

    if (record) {
        g_hash_table_insert (stage->waiting, GSIZE_TO_POINTER (rank), record);
        if (stage->job->journal && !stage->error && !json_object_has_member (record, "error")) {
            g_autofree char *item = name_item (stage->name, index_of (stage, rank));
            journal_append (stage->job->journal, item, record, &error);
        }
        progress_step (stage->job->progress);
        take_ready (stage);
    }
    if (error && !stage->error)
        stage->error = g_steal_pointer (&error);
}

static gpointer
run_worker (gpointer data)
{
    Stage *stage = data;
    g_mutex_lock (&stage->lock);
    while (!stage->ended && !stage->error && stage->n_started < stage->n_ranks) {
        guint64 turn = stage->n_started++;
        guint64 rank = stage->sequence ? g_array_index (stage->sequence, guint64, turn) : turn;
        if (!recall (stage, rank))
            do_item (stage, rank);
    }
    g_mutex_unlock (&stage->lock);
    return NULL;
}

static void
run_workers (Stage *stage, guint n_workers)
{
    g_autoptr (GPtrArray) threads = g_ptr_array_new ();
    for (guint i = 1; i < n_workers; i++) {
        GThread *thread = g_thread_try_new ("job", run_worker, stage, NULL);
        if (thread)
            g_ptr_array_add (threads, thread);
    }
    run_worker (stage);
    for (guint i = 0; i < threads->len; i++)
        g_thread_join (threads->pdata[i]);
}

/* Items that run side by side would each count on the same free memory. So under a limit few of
 * them do, and each gets more threads, which the library starts only where they have room. */
static guint64
count_most_workers (const Job *job)
{
    struct rlimit space = {.rlim_cur = RLIM_INFINITY}, data = {.rlim_cur = RLIM_INFINITY};
    getrlimit (RLIMIT_AS, &space);
    getrlimit (RLIMIT_DATA, &data);
    rlim_t limit = MIN (space.rlim_cur, data.rlim_cur);
    guint64 most = MIN (job->n_threads, job->most_workers);
    return limit == RLIM_INFINITY ? most : CLAMP (limit / WORKER_BYTES, 1, most);
}

static int
compare_groups (gconstpointer a, gconstpointer b, gpointer data)
{
    const Stage *stage = data;
    guint first = stage->job->groups[index_of (stage, *(const guint64 *) a)];
    guint second = stage->job->groups[index_of (stage, *(const guint64 *) b)];
    return (first > second) - (first < second);
}

/* The sort is stable, so each group keeps its order. */
static GArray *
sort_by_group (Stage *stage)
{
    GArray *ranks = g_array_new (FALSE, FALSE, sizeof (guint64));
    for (guint64 rank = 0; rank < stage->n_ranks; rank++)
        g_array_append_val (ranks, rank);
    g_array_sort_with_data (ranks, compare_groups, stage);
    return ranks;
}

gboolean
job_run (Job *job, const char *name, guint64 n_items, JobWork work, JobTake take, gpointer data,
         GError **error)
{
    g_autoptr (GHashTable) waiting =
        g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) json_object_unref);
    Stage stage = {
        .job = job,
        .name = name,
        .work = work,
        .take = take,
        .data = data,
        .n_ranks = n_items / job->n_shards + (n_items % job->n_shards >= job->shard),
        .waiting = waiting,
    };
    take_ready (&stage);

    g_autoptr (GArray) sequence = stage.sequence = job->groups ? sort_by_group (&stage) : NULL;
    stage.n_started = sequence ? 0 : stage.n_taken;
    guint64 most_workers = count_most_workers (job);
    guint n_workers = CLAMP (stage.n_ranks - stage.n_taken, 1, most_workers);
    stage.n_threads_each = job->n_threads / n_workers;
    g_autoptr (Progress) progress = progress_new (name, stage.n_taken, stage.n_ranks);
    job->progress = progress;
    g_mutex_init (&stage.lock);
    run_workers (&stage, n_workers);
    g_mutex_clear (&stage.lock);
    job->progress = NULL;
    job->groups = NULL;

    if (stage.error) {
        g_propagate_error (error, stage.error);
        return FALSE;
    }
    return print_check (error);
}
